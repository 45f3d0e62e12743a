# What the experiments share with the command. It needs neither Armadillo nor netCDF.
add_library(wingbeat_files STATIC progress.cpp whole_file.cpp)
wingbeat_unity(wingbeat_files)
target_include_directories(wingbeat_files PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(wingbeat_files PUBLIC fmt::fmt)

if(WINGBEAT_COMMAND)
  find_package(nlohmann_json 3.9 REQUIRED)
  # netCDF's own CMake package is missing or broken in several distributions.
  find_path(WINGBEAT_NETCDF_INCLUDE netcdf.h REQUIRED)
  find_library(WINGBEAT_NETCDF_LIBRARY netcdf REQUIRED)

  add_library(wingbeat_io STATIC
    child.cpp dataset.cpp netcdf_classic.cpp netcdf_file.cpp netcdf_read.cpp netcdf_write.cpp npy.cpp
    outside_program.cpp run_directory.cpp state_file.cpp text.cpp text_lines.cpp work_directory.cpp)
  wingbeat_unity(wingbeat_io)
  target_include_directories(wingbeat_io SYSTEM PRIVATE ${WINGBEAT_NETCDF_INCLUDE})
  target_link_libraries(wingbeat_io PUBLIC wingbeat_files nlohmann_json::nlohmann_json
                                    PRIVATE wingbeat ${WINGBEAT_NETCDF_LIBRARY})
endif()
