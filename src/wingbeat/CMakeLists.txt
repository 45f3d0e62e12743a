# Holds the precompiled header, and nothing else. See wingbeat_precompile.
file(CONFIGURE OUTPUT empty.cpp CONTENT "")
add_library(wingbeat_headers OBJECT ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
target_link_libraries(wingbeat_headers PRIVATE wingbeat::armadillo fmt::fmt)
target_precompile_headers(wingbeat_headers PRIVATE <armadillo> <fmt/format.h> <fmt/ranges.h>
                          <filesystem> <map> <optional> <ranges> <set> <span>)

wingbeat_sources(sources EXCEPT _kernels.cpp)
add_library(wingbeat STATIC ${sources})
add_library(wingbeat::wingbeat ALIAS wingbeat)
wingbeat_unity(wingbeat BY_FOLDER)
wingbeat_add_kernels(wingbeat)
target_compile_features(wingbeat PUBLIC cxx_std_20)
target_include_directories(wingbeat PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>
                                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(wingbeat PUBLIC wingbeat::armadillo fmt::fmt Threads::Threads)
