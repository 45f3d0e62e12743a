#include "wingbeat/diagnostics.hpp"

#include "wingbeat/singular_vectors.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat {
namespace {

double two_norm(const arma::mat& matrix) { return leading_singular_vectors(matrix, 1).values(0); }

void check_square(const arma::mat& matrix) {
    internal::require(matrix.is_square() && !matrix.is_empty() && matrix.is_finite(),
                      "the matrix must be square and finite; this one is {} x {}", matrix.n_rows,
                      matrix.n_cols);
}

arma::mat projected(const arma::mat& matrix, const arma::mat& basis) {
    check_square(matrix);
    internal::require(basis.n_rows == matrix.n_rows && basis.n_cols >= 1,
                      "a {} x {} basis does not fit a matrix of order {}", basis.n_rows,
                      basis.n_cols, matrix.n_rows);
    internal::require(arma::approx_equal(basis.t() * basis, arma::eye(basis.n_cols, basis.n_cols),
                                         "absdiff", 1e-8),
                      "the columns of the basis are not orthonormal");
    return basis.t() * matrix * basis;
}

} // namespace

double theorem1_bound(const arma::mat& matrix, const arma::mat& basis) {
    const arma::mat h = projected(matrix, basis);
    const double coupling = two_norm(matrix.t() * basis - basis * h.t()); // |W W^T B^T Q|
    const double residual = two_norm(matrix * basis - basis * h);
    return std::hypot(coupling, residual) / std::sqrt(2.0);
}

double lemma1_bound(const arma::mat& matrix, const arma::mat& basis) {
    const arma::mat h = projected(matrix, basis);
    const double residual = two_norm(matrix * basis - basis * h);
    internal::require(residual <= 1e-8 * two_norm(matrix),
                      "Lemma 1 needs an invariant subspace, but the residual is {:.3g}", residual);
    const double whole = departure_from_normality(matrix);
    const double part = departure_from_normality(h);
    return std::sqrt(std::max(0.0, whole * whole - part * part));
}

double departure_from_normality(const arma::mat& matrix) {
    check_square(matrix);
    const double whole = arma::norm(matrix, "fro");
    const double diagonal = arma::norm(arma::cx_vec(arma::eig_gen(matrix)));
    return std::sqrt(std::max(0.0, (whole - diagonal) * (whole + diagonal)));
}

double non_normality_ratio(const arma::mat& matrix) {
    check_square(matrix);
    const double scale = two_norm(matrix);
    return scale == 0 ? 0 : two_norm(matrix * matrix.t() - matrix.t() * matrix) / scale;
}

} // namespace wingbeat
