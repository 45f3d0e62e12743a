# The experiments report their progress too.
add_library(wingbeat_progress STATIC progress.cpp)
target_link_libraries(wingbeat_progress PUBLIC wingbeat_files)

if(WINGBEAT_COMMAND)
  wingbeat_sources(sources EXCEPT progress.cpp team_)
  add_library(wingbeat_runner STATIC ${sources})
  wingbeat_unity(wingbeat_runner)
  target_link_libraries(wingbeat_runner PUBLIC wingbeat_formats wingbeat_progress PRIVATE wingbeat)
  if(WINGBEAT_HAS_MPI)
    target_sources(wingbeat_runner PRIVATE team_mpi.cpp)
    target_link_libraries(wingbeat_runner PRIVATE MPI::MPI_CXX)
  else()
    target_sources(wingbeat_runner PRIVATE team_alone.cpp)
  endif()
  target_compile_options(wingbeat_runner PRIVATE -O1) # It waits for others.
endif()
