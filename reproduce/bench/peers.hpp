// Compiled with -O3 -march=native, so that each peer is at its best.
#pragma once

#include <cstddef>

namespace wingbeat::bench {

void lorenz_by_odeint(double* state, std::size_t size, std::size_t steps, double forcing,
                      double dt);

/// On the trivial model. Returns the norm of the residual.
double arnoldi_by_spectra(const double* start, std::size_t size, std::size_t dimension);

/// Independent fused multiply-adds on the widest registers. Returns the number of operations.
std::size_t burn_arithmetic();

} // namespace wingbeat::bench
