find_package(benchmark REQUIRED)

add_library(bench_workloads STATIC EXCLUDE_FROM_ALL workloads.cpp atmosphere.cpp)
wingbeat_precompile(bench_workloads)
target_link_libraries(bench_workloads PUBLIC reproduce_common wingbeat_models benchmark::benchmark)

foreach(program product scale)
  add_executable(bench_${program} EXCLUDE_FROM_ALL ${program}_main.cpp)
  wingbeat_precompile(bench_${program})
  target_link_libraries(bench_${program} PRIVATE bench_workloads)
endforeach()

# Only bench_ratios needs the peers.
find_package(Boost QUIET)
find_package(Eigen3 QUIET NO_MODULE)
find_path(WINGBEAT_SPECTRA_INCLUDE Spectra/LinAlg/Arnoldi.h)
find_library(WINGBEAT_ARPACK_LIBRARY arpack)
if(Boost_FOUND AND Eigen3_FOUND AND WINGBEAT_SPECTRA_INCLUDE AND WINGBEAT_ARPACK_LIBRARY)
  add_library(bench_peers STATIC EXCLUDE_FROM_ALL peers.cpp
    ${PROJECT_SOURCE_DIR}/src/models/lorenz96/lorenz96_plain.cpp
    ${PROJECT_SOURCE_DIR}/src/models/shallow_water/shallow_water_plain.cpp)
  target_compile_definitions(bench_peers PUBLIC WINGBEAT_PLAIN_NAMESPACE=native)
  # GCC 12 warns falsely inside its own AVX-512 headers.
  target_compile_options(bench_peers PRIVATE -O3 -march=native -ffp-contract=fast
                         $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  target_include_directories(bench_peers PRIVATE ${PROJECT_SOURCE_DIR}/src ..)
  target_include_directories(bench_peers SYSTEM PRIVATE ${WINGBEAT_SPECTRA_INCLUDE})
  target_link_libraries(bench_peers PRIVATE Boost::boost Eigen3::Eigen ${WINGBEAT_ARPACK_LIBRARY})

  add_executable(bench_ratios EXCLUDE_FROM_ALL ratios_main.cpp limits.cpp)
  wingbeat_unity(bench_ratios)
  wingbeat_add_kernels(bench_ratios limits_kernels.cpp)
  target_link_libraries(bench_ratios PRIVATE bench_peers bench_workloads)
endif()

if(WINGBEAT_COMMAND)
  add_executable(bench_files EXCLUDE_FROM_ALL files_main.cpp)
  target_link_libraries(bench_files PRIVATE wingbeat_formats)

  file(GLOB sources CONFIGURE_DEPENDS counted/*.cpp)
  add_executable(bench_counts EXCLUDE_FROM_ALL ${sources})
  wingbeat_unity(bench_counts)
  wingbeat_optimise_lightly(bench_counts)
  target_include_directories(bench_counts PRIVATE ..)
  target_link_libraries(bench_counts PRIVATE wingbeat_formats wingbeat_models benchmark::benchmark)
  if(WINGBEAT_GRIB AND WINGBEAT_ECCODES_INCLUDE AND WINGBEAT_ECCODES_LIBRARY)
    target_compile_definitions(bench_counts PRIVATE WINGBEAT_WITH_GRIB)
  endif()
endif()
