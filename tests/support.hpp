#pragma once

#include "wingbeat/wingbeat.hpp"

#include <gmock/gmock.h>

namespace wingbeat::test {

/// About a zero state, so that the increments of a linear model carry no cancellation error.
inline Problem linear_problem(const arma::mat& matrix) {
    return {.model = [matrix](const arma::mat& states) { return arma::mat(matrix * states); },
            .state = arma::vec(matrix.n_cols),
            .amplitude = 0.5};
}

inline arma::mat random_matrix(std::size_t size, std::uint64_t seed) {
    return random_vectors(size, size, seed + 1000) / std::sqrt(static_cast<double>(size));
}

inline double largest_difference(const arma::mat& left, const arma::mat& right) {
    return (left - right).eval().is_finite() ? arma::abs(left - right).max() : arma::datum::inf;
}

inline double orthonormality_error(const arma::mat& columns) {
    return largest_difference(columns.t() * columns, arma::eye(columns.n_cols, columns.n_cols));
}

template <class Error = std::invalid_argument> auto fails_with(const std::string& text) {
    return testing::ThrowsMessage<Error>(testing::HasSubstr(text));
}

} // namespace wingbeat::test
