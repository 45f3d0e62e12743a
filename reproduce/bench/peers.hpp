// Compiled with -O3 -march=native, so that each peer is at its best.
#pragma once

#include <cstddef>

namespace wingbeat::bench {

void lorenz_by_odeint(double* state, std::size_t size, std::size_t steps, double forcing,
                      double dt);

/// Single-vector Arnoldi on the trivial model A, from A `start`. Both return the norm of the
/// residual, and get huge pages for their basis as ours does.
double arnoldi_by_spectra(const double* start, std::size_t size, std::size_t dimension);
double arnoldi_by_arpack(const double* start, std::size_t size, std::size_t dimension);

} // namespace wingbeat::bench
