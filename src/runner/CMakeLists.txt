# The experiments report their progress too.
add_library(wingbeat_progress STATIC progress.cpp)
target_link_libraries(wingbeat_progress PUBLIC wingbeat_files)

if(WINGBEAT_COMMAND)
  wingbeat_sources(sources EXCEPT progress.cpp)
  add_library(wingbeat_runner STATIC ${sources})
  wingbeat_unity(wingbeat_runner)
  target_link_libraries(wingbeat_runner PUBLIC wingbeat_formats wingbeat_progress PRIVATE wingbeat)
endif()
