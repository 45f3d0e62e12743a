#pragma once

#include <armadillo>
#include <cstddef>

namespace wingbeat {

struct SingularVectors {
    arma::vec values;  ///< Largest first.
    arma::mat vectors; ///< The right singular vectors, one per column.
};

/// The `count` largest singular values, with vectors whose largest entry is positive.
SingularVectors leading_singular_vectors(const arma::mat& matrix, std::size_t count);

} // namespace wingbeat
