# What the experiments share with the command. It needs neither Armadillo nor netCDF.
add_library(wingbeat_files STATIC progress.cpp whole_file.cpp)
wingbeat_unity(wingbeat_files)
target_include_directories(wingbeat_files PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(wingbeat_files PUBLIC fmt::fmt)
