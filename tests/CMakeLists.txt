find_package(GTest REQUIRED)
include(GoogleTest)

# Every *_test.cpp of these folders goes into one program.
function(wingbeat_add_tests target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "FOLDERS;LIBRARIES")
  list(TRANSFORM arg_FOLDERS APPEND /*_test.cpp)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${arg_FOLDERS})
  list(FILTER sources EXCLUDE REGEX /mpi_test.cpp$)
  add_executable(${target} ${sources})
  wingbeat_unity(${target})
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  wingbeat_optimise_lightly(${target})
  target_link_libraries(${target} PRIVATE ${arg_LIBRARIES} GTest::gmock GTest::gtest_main)
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  gtest_discover_tests(${target} DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 300 LABELS ${target}
                       ENVIRONMENT OPENBLAS_NUM_THREADS=1)
endfunction()

wingbeat_add_tests(library_tests FOLDERS wingbeat models LIBRARIES wingbeat_models)
if(WINGBEAT_COMMAND)
  wingbeat_add_tests(io_tests FOLDERS fields formats runner LIBRARIES wingbeat_runner)
endif()
if(WINGBEAT_REPRODUCE)
  wingbeat_add_tests(check_tests FOLDERS reproduce LIBRARIES reproduce_ensembles)
  target_compile_definitions(check_tests PRIVATE WINGBEAT_RESULTS="${PROJECT_SOURCE_DIR}/results")
endif()

add_executable(released_library promises/released_library.cpp)
wingbeat_precompile(released_library)
wingbeat_optimise_lightly(released_library)
target_link_libraries(released_library PRIVATE wingbeat)
set_target_properties(released_library PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
add_test(NAME promises/library COMMAND released_library)

# Open MPI, on one machine with few cores, perhaps as root, and with no network but memory.
set(environment OPENBLAS_NUM_THREADS=1 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
    WINGBEAT_BUILD=${PROJECT_BINARY_DIR} PYTHONDONTWRITEBYTECODE=1)

if(WINGBEAT_HAS_MPI)
  list(APPEND environment WINGBEAT_MPIEXEC=${MPIEXEC_EXECUTABLE})
  add_executable(mpi_tests wingbeat/mpi_test.cpp)
  add_executable(lorenz96_mpi ${PROJECT_SOURCE_DIR}/docs/examples/lorenz96_mpi.cpp)
  foreach(target mpi_tests lorenz96_mpi)
    target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    wingbeat_precompile(${target})
    wingbeat_optimise_lightly(${target})
    target_link_libraries(${target} PRIVATE wingbeat MPI::MPI_CXX GTest::gmock)
    set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  endforeach()
  foreach(ranks 1 2 3)
    add_test(NAME Mpi.${ranks}Ranks COMMAND ${MPIEXEC_EXECUTABLE} -n ${ranks} $<TARGET_FILE:mpi_tests>)
    set_tests_properties(Mpi.${ranks}Ranks PROPERTIES TIMEOUT 120 ENVIRONMENT "${environment}")
  endforeach()
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    add_test(NAME Mpi.UnlikeCpus COMMAND ${MPIEXEC_EXECUTABLE} -n 1 $<TARGET_FILE:mpi_tests> :
             -n 1 env OPENBLAS_CORETYPE=Prescott WINGBEAT_ISA=baseline $<TARGET_FILE:mpi_tests>)
    set_tests_properties(Mpi.UnlikeCpus PROPERTIES TIMEOUT 120 ENVIRONMENT "${environment}")
  endif()
endif()

# What only shows from outside is tested from Python, where NumPy, SciPy and xarray are the judges.
function(wingbeat_add_pytest condition)
  list(TRANSFORM ARGN APPEND /*_test.py OUTPUT_VARIABLE patterns)
  file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${patterns})
  if(${condition} AND Python_EXECUTABLE)
    foreach(file IN LISTS files)
      string(REPLACE _test.py "" name ${file})
      add_test(NAME ${name} COMMAND ${Python_EXECUTABLE} -m pytest -q --tb=short -p no:cacheprovider
                                    ${CMAKE_CURRENT_SOURCE_DIR}/${file})
      set_tests_properties(${name} PROPERTIES TIMEOUT 900 ENVIRONMENT "${environment}")
    endforeach()
  elseif(${condition})
    message(WARNING "There is no Python with NumPy, so these tests are left out: ${files}")
  endif()
endfunction()

wingbeat_add_pytest(WINGBEAT_COMMAND ci cli docs formats promises runner)
wingbeat_add_pytest(WINGBEAT_HAS_PYTHON python)
wingbeat_add_pytest(WINGBEAT_REPRODUCE reproduce)
