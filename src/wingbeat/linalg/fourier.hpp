#pragma once

#include <armadillo>

namespace wingbeat::internal {

/// The discrete Fourier transform of each column, in n log n for any length n.
arma::cx_fmat fourier_transform(const arma::cx_fmat& columns);

} // namespace wingbeat::internal
