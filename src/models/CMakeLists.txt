wingbeat_sources(sources EXCEPT _kernels)
add_library(wingbeat_models STATIC ${sources})
wingbeat_unity(wingbeat_models)
wingbeat_add_kernels(wingbeat_models lorenz96/lorenz96_kernels.cpp
                     shallow_water/shallow_water_kernels.cpp)
target_link_libraries(wingbeat_models PUBLIC wingbeat)
