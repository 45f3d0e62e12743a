add_library(reproduce_tables STATIC common/settings.cpp common/table.cpp)
wingbeat_unity(reproduce_tables)
target_include_directories(reproduce_tables PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(reproduce_tables PUBLIC wingbeat_files)

add_library(reproduce_common STATIC common/sweep.cpp common/testbed.cpp)
wingbeat_unity(reproduce_common)
target_link_libraries(reproduce_common PUBLIC reproduce_tables wingbeat_models)

foreach(experiment l96_table swm_table local_goals)
  add_executable(${experiment} experiments/${experiment}.cpp)
  target_link_libraries(${experiment} PRIVATE reproduce_common)
endforeach()
