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

if(WINGBEAT_COMMAND)
  wingbeat_add_tests(io_tests LIBRARIES wingbeat_io
    SOURCES io/fuzz_test.cpp io/text_test.cpp io/work_directory_test.cpp)
  target_include_directories(io_tests SYSTEM PRIVATE ${WINGBEAT_NETCDF_INCLUDE})
endif()
if(WINGBEAT_REPRODUCE)
  wingbeat_add_tests(check_tests LIBRARIES reproduce_tables SOURCES reproduce/checks_test.cpp)
  target_compile_definitions(check_tests PRIVATE WINGBEAT_RESULTS="${PROJECT_SOURCE_DIR}/results")
endif()

# Open MPI, on one machine with few cores, perhaps as root, and with no network but memory.
set(environment OPENBLAS_NUM_THREADS=1 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1
    OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
    WINGBEAT_BUILD=${PROJECT_BINARY_DIR} PYTHONDONTWRITEBYTECODE=1)

if(WINGBEAT_HAS_MPI)
  list(APPEND environment WINGBEAT_MPIEXEC=${MPIEXEC_EXECUTABLE})
  add_executable(mpi_tests wingbeat/mpi_test.cpp)
  add_executable(lorenz96_mpi ${PROJECT_SOURCE_DIR}/docs/examples/lorenz96_mpi.cpp)
  foreach(target mpi_tests lorenz96_mpi)
    target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_compile_options(${target} PRIVATE -O1)
    target_link_libraries(${target} PRIVATE wingbeat MPI::MPI_CXX GTest::gmock)
    set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  endforeach()
  foreach(ranks 1 2 3)
    add_test(NAME Mpi.${ranks}Ranks COMMAND ${MPIEXEC_EXECUTABLE} -n ${ranks} $<TARGET_FILE:mpi_tests>)
    set_tests_properties(Mpi.${ranks}Ranks PROPERTIES TIMEOUT 120 ENVIRONMENT "${environment}")
  endforeach()
endif()

# What only shows from outside is tested from Python, where NumPy, SciPy and xarray are the judges.
function(wingbeat_add_pytest condition)
  if(${condition} AND Python_EXECUTABLE)
    foreach(file IN LISTS ARGN)
      add_test(NAME ${file} COMMAND ${Python_EXECUTABLE} -m pytest -q --tb=short -p no:cacheprovider
                                    ${CMAKE_CURRENT_SOURCE_DIR}/${file}_test.py)
      set_tests_properties(${file} PROPERTIES TIMEOUT 900 ENVIRONMENT "${environment}")
    endforeach()
  elseif(${condition})
    message(WARNING "There is no Python with NumPy, so these tests are left out: ${ARGN}")
  endif()
endfunction()

wingbeat_add_pytest(WINGBEAT_COMMAND docs/examples cli/formats cli/outside cli/perturb)
wingbeat_add_pytest(WINGBEAT_HAS_PYTHON python/module)
wingbeat_add_pytest(WINGBEAT_REPRODUCE reproduce/experiments reproduce/timing)
