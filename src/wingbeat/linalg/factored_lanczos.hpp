// The right singular vectors of A = F D, where D maps long vectors to short ones. Each is D^T z,
// with
//
//     (F^T F) (D D^T) z = sigma^2 z,
//
// and that operator is symmetric in the product z . D D^T z. So Lanczos keeps short vectors only.
#pragma once

#include "wingbeat/linalg/lanczos.hpp"

namespace wingbeat::internal {

struct Factors {
    BlockMap reduce;           ///< D
    BlockMap reduce_transpose; ///< D^T
    BlockMap evolve;           ///< F
    BlockMap evolve_transpose; ///< F^T
};

struct FactoredVectors {
    arma::vec values;        ///< Largest first; fewer than were asked for if A has no more.
    arma::mat short_vectors; ///< D^T makes orthonormal vectors of these.
};

/// `start` has one row per unknown, and may have no column. There is no restart. It applies F to at
/// most `limits.steps` x min(count, 2) + 2 x count vectors, and holds two long ones at a time.
FactoredVectors leading_through(const Factors& factors, const arma::mat& start, std::size_t count,
                                LanczosLimits limits);

} // namespace wingbeat::internal
