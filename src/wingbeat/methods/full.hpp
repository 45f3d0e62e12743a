#pragma once

#include "wingbeat/problem/norms.hpp"

namespace wingbeat::internal {

double matrix_bytes(const Norms& norms);

/// `evolve` of every unit vector. Throws ResourceError first if that would not fit in memory.
arma::mat matrix_of(const Norms& norms, const BlockMap& evolve);

} // namespace wingbeat::internal
