// Compiled with -O3 -march=native, so that each peer is at its best.
#pragma once

#include <cstddef>

namespace wingbeat::bench {

/// On a std::vector, which lies as malloc happens to put it, or on one that starts a cache line.
template <bool aligned>
void lorenz_by_odeint(double* state, std::size_t size, std::size_t steps, double forcing,
                      double dt);

/// Single-vector Arnoldi on the trivial model A, from A `start`. Both return the norm of the
/// residual. ARPACK's basis is the caller's, and gets huge pages like ours. Spectra's does not,
/// unless the system gives them to all.
double arnoldi_by_spectra(const double* start, std::size_t size, std::size_t dimension,
                          bool huge_pages);
double arnoldi_by_arpack(const double* start, std::size_t size, std::size_t dimension);

} // namespace wingbeat::bench
