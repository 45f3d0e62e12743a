#pragma once

#include <cstddef>

namespace wingbeat::bench {

/// A bidiagonal, non-normal matrix: about the cheapest model that fills a Krylov space.
/// `to` may be `from`.
inline void trivial_step(const double* from, double* to, std::size_t size) {
    const double slope = 1 / static_cast<double>(size);
    for (int row = 0; row + 1 < static_cast<int>(size); ++row) {
        to[row] = slope * row * from[row] + 0.5 * from[row + 1];
    }
    to[size - 1] = from[size - 1];
}

} // namespace wingbeat::bench
