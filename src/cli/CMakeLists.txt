find_package(CLI11 2 REQUIRED)

wingbeat_sources(sources)
add_executable(wingbeat_command ${sources})
wingbeat_unity(wingbeat_command)
set_target_properties(wingbeat_command PROPERTIES OUTPUT_NAME wingbeat)
set_source_files_properties(parser.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_options(wingbeat_command PRIVATE -O1) # The work is done in the libraries.
target_compile_definitions(wingbeat_command PRIVATE WINGBEAT_VERSION="${PROJECT_VERSION}")
target_link_libraries(wingbeat_command PRIVATE wingbeat_runner wingbeat_models CLI11::CLI11)
