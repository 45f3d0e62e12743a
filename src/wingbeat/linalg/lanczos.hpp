#pragma once

#include "wingbeat/linalg/space.hpp"

namespace wingbeat::internal {

/// Makes the largest entry of each column positive. LAPACK's signs vary with its kernels, and a
/// nonlinear model tells a vector from its negative.
inline arma::mat with_fixed_signs(arma::mat vectors) {
    vectors.each_col([](arma::vec& vector) {
        vector *= std::copysign(1.0, vector(arma::abs(vector).index_max()));
    });
    return vectors;
}

struct LanczosLimits {
    double tolerance;         ///< On each residual, relative to the largest eigenvalue.
    std::size_t max_restarts; ///< Each costs about 20 products with a block.
    /// For a costly operator: no restart, and at most this many products with a block of up to
    /// four, each followed by the test. Every further vector that is wanted adds two single ones.
    std::size_t steps = 0;
};

struct LanczosResult {
    arma::mat vectors;
    bool converged;
    double largest; ///< Eigenvalue.
};

/// The `count` leading eigenvectors of a symmetric, positive semi-definite operator such as A^T A,
/// by block Lanczos with thick restarts. `start` has one row per unknown, and may have no column.
LanczosResult leading_eigenvectors(const BlockMap& apply, arma::mat start, std::size_t count,
                                   LanczosLimits limits);

} // namespace wingbeat::internal
