#include "wingbeat/singular_vectors.hpp"

#include "wingbeat/linalg/lanczos.hpp"
#include "wingbeat/support/require.hpp"

#include <array>

namespace wingbeat {
namespace {

SingularVectors by_dense_svd(const arma::mat& matrix, std::size_t count) {
    arma::mat left;
    arma::vec values;
    arma::mat right;
    if (!arma::svd_econ(left, values, right, matrix) &&
        !arma::svd_econ(left, values, right, matrix, "right", "std")) {
        throw std::runtime_error("LAPACK's singular value decomposition failed");
    }
    return {values.head(count), right.head_cols(count)};
}

/// The rows of each column down to its last that is not zero: half of a Hessenberg matrix.
arma::uvec column_heights(const arma::mat& matrix) {
    arma::uvec heights(matrix.n_cols, arma::fill::value(matrix.n_rows));
    for (arma::uword column = 0; column < matrix.n_cols; ++column) {
        while (heights[column] > 1 && matrix.at(heights[column] - 1, column) == 0) {
            --heights[column];
        }
    }
    return heights;
}

/// M M^T X as a sum over strips of columns, so that M comes from memory once and not twice.
arma::mat times_outer_gram(const arma::mat& matrix, const arma::uvec& heights,
                           const arma::mat& block) {
    constexpr arma::uword strip_width = 16;
    const auto stride = static_cast<arma::blas_int>(matrix.n_rows);
    const arma::blas_int unit = 1;
    const double one = 1;
    const double zero = 0;
    std::array<double, strip_width> products{};
    arma::mat result(arma::size(block));
    for (arma::uword first = 0; first < matrix.n_cols; first += strip_width) {
        const arma::uword last = std::min(first + strip_width, matrix.n_cols) - 1;
        const auto rows = static_cast<arma::blas_int>(heights.subvec(first, last).max());
        const auto width = static_cast<arma::blas_int>(last + 1 - first);
        for (arma::uword column = 0; column < block.n_cols; ++column) {
            arma::blas::gemv("T", &rows, &width, &one, matrix.colptr(first), &stride,
                             block.colptr(column), &unit, &zero, products.data(), &unit);
            arma::blas::gemv("N", &rows, &width, &one, matrix.colptr(first), &stride,
                             products.data(), &unit, &one, result.colptr(column), &unit);
        }
    }
    return result;
}

SingularVectors by_lanczos_or_svd(const arma::mat& matrix, std::size_t count) {
    // Squaring the matrix overflows at extreme scales, and hides its small singular values.
    const double scale = arma::norm(matrix, "fro");
    if (matrix.n_cols >= 36 * count && scale > 1e-50 && scale < 1e50) {
        const arma::uvec heights = column_heights(matrix);
        const auto left = internal::leading_eigenvectors(
            [&](const arma::mat& block) { return times_outer_gram(matrix, heights, block); },
            arma::mat(matrix.n_rows, 0), count, {.tolerance = 1e-11, .max_restarts = 100});
        SingularVectors result = by_dense_svd(left.vectors.t() * matrix, count);
        if (left.converged && result.values.min() > 1e-2 * result.values.max()) {
            return result;
        }
    }
    return by_dense_svd(matrix, count);
}

} // namespace

SingularVectors leading_singular_vectors(const arma::mat& matrix, std::size_t count) {
    internal::require(count >= 1 && count <= std::min(matrix.n_rows, matrix.n_cols),
                      "cannot take {} singular vectors of a {} x {} matrix", count, matrix.n_rows,
                      matrix.n_cols);
    internal::require(matrix.is_finite(), "the matrix holds NaN or Inf"); // LAPACK could hang.
    SingularVectors result = by_lanczos_or_svd(matrix, count);
    result.vectors = internal::with_fixed_signs(std::move(result.vectors));
    return result;
}

} // namespace wingbeat
