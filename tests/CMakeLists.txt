find_package(GTest REQUIRED)
include(GoogleTest)

function(wingbeat_add_tests target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(${target} ${arg_SOURCES})
  wingbeat_unity(${target})
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE -O1) # Halves the time to compile.
  target_link_libraries(${target} PRIVATE ${arg_LIBRARIES} GTest::gmock GTest::gtest_main)
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  gtest_discover_tests(${target} DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 300
                       ENVIRONMENT OPENBLAS_NUM_THREADS=1)
endfunction()

wingbeat_add_tests(library_tests LIBRARIES wingbeat_models
  SOURCES wingbeat/arnoldi_test.cpp wingbeat/local_test.cpp wingbeat/perturb_test.cpp
          wingbeat/tools_test.cpp models/lorenz96_test.cpp models/shallow_water_test.cpp)
