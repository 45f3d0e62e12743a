wingbeat_sources(sources EXCEPT _kernels.cpp)
add_library(wingbeat STATIC ${sources})
add_library(wingbeat::wingbeat ALIAS wingbeat)
wingbeat_unity(wingbeat)
wingbeat_add_kernels(wingbeat linalg/panel_kernels.cpp methods/learned/line_kernels.cpp)
target_compile_features(wingbeat PUBLIC cxx_std_20)
target_include_directories(wingbeat PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>
                                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(wingbeat PUBLIC wingbeat::armadillo fmt::fmt Threads::Threads)
