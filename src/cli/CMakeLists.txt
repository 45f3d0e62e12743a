find_package(CLI11 2 REQUIRED)
find_package(Iconv REQUIRED) # Part of glibc, but a library of its own in a conda environment.
find_package(tomlplusplus REQUIRED)

wingbeat_sources(sources)
add_executable(wingbeat_command ${sources})
wingbeat_unity(wingbeat_command)
set_target_properties(wingbeat_command PROPERTIES OUTPUT_NAME wingbeat)
set_source_files_properties(command_line.cpp config.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
wingbeat_optimise_lightly(wingbeat_command)
target_compile_definitions(wingbeat_command PRIVATE WINGBEAT_VERSION="${PROJECT_VERSION}")
target_link_libraries(wingbeat_command PRIVATE wingbeat_runner wingbeat_models CLI11::CLI11
                                               tomlplusplus::tomlplusplus)
target_link_libraries(wingbeat_command PRIVATE Iconv::Iconv)
