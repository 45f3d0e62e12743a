file(GLOB sources CONFIGURE_DEPENDS verdicts/claims/*.cpp verdicts/pages/*.cpp)
add_library(reproduce_tables STATIC ${sources} common/fit.cpp common/settings.cpp
  common/statistics.cpp common/table.cpp verdicts/checks.cpp verdicts/markdown.cpp)
wingbeat_optimise_lightly(reproduce_tables)
wingbeat_unity(reproduce_tables)
target_include_directories(reproduce_tables PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(reproduce_tables PUBLIC wingbeat_progress)

add_library(reproduce_common STATIC
  common/contest.cpp common/lanczos.cpp common/rivals.cpp common/sweep.cpp common/testbed.cpp)
wingbeat_unity(reproduce_common)
target_link_libraries(reproduce_common PUBLIC reproduce_tables wingbeat_models)

file(GLOB sources CONFIGURE_DEPENDS ensembles/*.cpp)
add_library(reproduce_ensembles STATIC ${sources})
wingbeat_unity(reproduce_ensembles)
target_link_libraries(reproduce_ensembles PUBLIC reproduce_common)

# An experiment is a short file, so parsing Armadillo is most of its build. They share that.
file(GLOB experiments CONFIGURE_DEPENDS experiments/*.cpp)
foreach(source IN LISTS experiments)
  cmake_path(GET source STEM experiment)
  add_executable(${experiment} ${source})
  wingbeat_optimise_lightly(${experiment})
  target_link_libraries(${experiment} PRIVATE reproduce_common)
  if(first_experiment)
    target_precompile_headers(${experiment} REUSE_FROM ${first_experiment})
  else()
    set(first_experiment ${experiment})
    target_precompile_headers(${experiment} PRIVATE <armadillo> <fmt/format.h> <filesystem>)
  endif()
endforeach()
target_link_libraries(ensembles PRIVATE reproduce_ensembles)
target_link_libraries(many_ensembles PRIVATE reproduce_ensembles)

foreach(program check claims report)
  add_executable(${program} verdicts/${program}.cpp)
  target_link_libraries(${program} PRIVATE reproduce_tables)
endforeach()

target_compile_definitions(report PRIVATE WINGBEAT_TEMPLATES="${CMAKE_CURRENT_SOURCE_DIR}/verdicts")

if(WINGBEAT_BENCHMARKS)
  add_subdirectory(bench)
endif()
