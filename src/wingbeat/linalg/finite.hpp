#pragma once

#include <armadillo>
#include <bit>

namespace wingbeat::internal {

/// Without a branch per value, so that it vectorises: only an exponent of all ones carries over.
inline bool all_finite(const arma::mat& block) {
    std::uint64_t carries = 0;
    for (const double value : block) {
        carries |= (std::bit_cast<std::uint64_t>(value) & (0x7ffULL << 52U)) + (1ULL << 52U);
    }
    return carries >> 63U == 0;
}

/// Sets NaN and Inf to 0, as for entries that are not measured.
inline void make_finite(arma::mat& block) {
    if (!all_finite(block)) {
        block.transform([](double value) { return std::isfinite(value) ? value : 0; });
    }
}

} // namespace wingbeat::internal
