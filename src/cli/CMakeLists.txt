find_package(CLI11 2 REQUIRED)

add_executable(wingbeat_command
  arguments.cpp built_in.cpp ensemble_command.cpp forecast_command.cpp inputs.cpp main.cpp
  perturb_command.cpp plot.cpp summary.cpp)
wingbeat_unity(wingbeat_command)
set_target_properties(wingbeat_command PROPERTIES OUTPUT_NAME wingbeat)
set_source_files_properties(arguments.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_options(wingbeat_command PRIVATE -O1) # The work is done in the libraries.
target_compile_definitions(wingbeat_command PRIVATE WINGBEAT_VERSION="${PROJECT_VERSION}")
target_link_libraries(wingbeat_command PRIVATE wingbeat_io wingbeat_models CLI11::CLI11)
if(WINGBEAT_HAS_MPI)
  target_sources(wingbeat_command PRIVATE team_mpi.cpp)
  target_link_libraries(wingbeat_command PRIVATE MPI::MPI_CXX)
else()
  target_sources(wingbeat_command PRIVATE team_alone.cpp)
endif()
