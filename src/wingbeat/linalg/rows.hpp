#pragma once

#include <armadillo>

namespace wingbeat::internal {

/// There may be none. Armadillo's own views bind a reference to an empty matrix's first entry.
inline arma::mat rows_between(const arma::mat& matrix, std::size_t first, std::size_t end) {
    return first < end ? arma::mat(matrix.rows(first, end - 1)) : arma::mat(0, matrix.n_cols);
}

/// The rows of a Hessenberg matrix below its square part.
inline arma::mat below_square(const arma::mat& hessenberg) {
    return rows_between(hessenberg, hessenberg.n_cols, hessenberg.n_rows);
}

} // namespace wingbeat::internal
