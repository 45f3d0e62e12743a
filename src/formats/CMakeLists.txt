# What the experiments share with the command. It needs neither Armadillo nor netCDF.
add_library(wingbeat_files STATIC whole_file.cpp)
target_include_directories(wingbeat_files PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(wingbeat_files PUBLIC fmt::fmt)

if(WINGBEAT_COMMAND)
  find_package(nlohmann_json 3.9 REQUIRED)
  # netCDF's own CMake package is missing or broken in several distributions.
  find_path(WINGBEAT_NETCDF_INCLUDE netcdf.h REQUIRED)
  find_library(WINGBEAT_NETCDF_LIBRARY netcdf REQUIRED)

  wingbeat_sources(sources EXCEPT whole_file.cpp)
  add_library(wingbeat_formats STATIC ${sources})
  wingbeat_unity(wingbeat_formats)
  target_include_directories(wingbeat_formats SYSTEM PUBLIC ${WINGBEAT_NETCDF_INCLUDE})
  target_link_libraries(wingbeat_formats PUBLIC wingbeat_files nlohmann_json::nlohmann_json
                                         PRIVATE wingbeat ${WINGBEAT_NETCDF_LIBRARY})
endif()
