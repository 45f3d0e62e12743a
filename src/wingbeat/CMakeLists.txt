add_library(wingbeat STATIC
  arnoldi.cpp diagnostics.cpp ensemble.cpp growth.cpp increment_operator.cpp model.cpp perturb.cpp
  singular_vectors.cpp start.cpp
  internal/arnoldi_process.cpp internal/basis.cpp internal/block_qr.cpp internal/coordinates.cpp
  internal/increments.cpp internal/isa.cpp internal/lanczos.cpp internal/lattice.cpp
  internal/local_search.cpp internal/panel_store.cpp internal/parallel.cpp internal/probing.cpp
  internal/resources.cpp internal/rounding.cpp
  internal/search.cpp internal/search_arnoldi.cpp
  internal/search_automatic.cpp internal/search_full.cpp internal/space.cpp internal/spread.cpp)
add_library(wingbeat::wingbeat ALIAS wingbeat)
wingbeat_unity(wingbeat)
wingbeat_add_kernels(wingbeat internal/panel_kernels.cpp)
target_compile_features(wingbeat PUBLIC cxx_std_20)
target_include_directories(wingbeat PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>
                                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(wingbeat PUBLIC wingbeat::armadillo fmt::fmt Threads::Threads)
