add_library(wingbeat_models STATIC
  lorenz96_adjoint.cpp reverse_sweep.cpp shallow_water_adjoint.cpp
  lorenz96.cpp lorenz96_plain.cpp shallow_water.cpp shallow_water_plain.cpp)
wingbeat_unity(wingbeat_models)
wingbeat_add_kernels(wingbeat_models lorenz96_kernels.cpp shallow_water_kernels.cpp)
target_link_libraries(wingbeat_models PUBLIC wingbeat)
