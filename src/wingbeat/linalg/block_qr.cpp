#include "wingbeat/linalg/block_qr.hpp"

namespace wingbeat::internal {
namespace {

/// A column is dependent when less than this share of its own length is new.
constexpr double dependence = 1e-12;

/// Inner products carry an error near 1e-15; a pivot this far above it has five good digits.
constexpr double trusted_pivot = 1e-10;

/// Cholesky QR loses orthogonality as the square of the condition number, which this bounds.
constexpr double clean_condition = 8;

/// BLAS rounds differently on each kind of CPU. These loops do not.
arma::mat portable_product(const arma::mat& left, const arma::mat& right) {
    arma::mat result(left.n_rows, right.n_cols);
    for (arma::uword j = 0; j < right.n_cols; ++j) {
        for (arma::uword k = 0; k < right.n_rows; ++k) {
            for (arma::uword i = 0; i < left.n_rows; ++i) {
                result.at(i, j) += left.at(i, k) * right.at(k, j);
            }
        }
    }
    return result;
}

template <class Left> arma::mat product(const Left& left, const arma::mat& right, bool portable) {
    return portable ? portable_product(left, right) : arma::mat(left * right);
}

/// The square of the 2-norm is at most the largest row sum of |M^T M|.
double squared_norm_bound(const arma::mat& matrix, bool portable) {
    return matrix.is_empty() ? 0 : arma::norm(product(matrix.t(), matrix, portable), "inf");
}

} // namespace

BlockQr::BlockQr(std::size_t basis_size, const arma::vec& column_norms, bool replicated)
    : replicated_(replicated), original_norms_(column_norms),
      on_basis_(basis_size, column_norms.n_elem),
      on_block_(column_norms.n_elem, column_norms.n_elem, arma::fill::eye),
      dropped_(column_norms.n_elem, false) {}

bool BlockQr::negligible(std::size_t column, double remainder) const {
    for (std::size_t user = column; user < on_block_.n_cols; ++user) {
        if (std::abs(on_block_(column, user)) * remainder > dependence * original_norms_(user)) {
            return false;
        }
    }
    return true;
}

BlockUpdate BlockQr::next_update(const InnerProducts& products) {
    const arma::mat& projection = products.with_basis;
    const std::size_t width = products.gram.n_cols;
    const arma::vec lengths = arma::sqrt(products.gram.diag());
    const arma::mat along = product(projection.t(), projection, replicated_);
    const arma::mat rest = products.gram - along; // Pythagoras.

    // A column whose pivot is lost in rounding is reduced, but neither scaled nor used to reduce
    // others. The next pass sees what is left of it at its own scale.
    arma::mat triangle(width, width, arma::fill::eye);
    arma::mat inverse(width, width);
    std::vector<std::size_t> pivots;
    bool all_settled = true;
    for (std::size_t j = 0; j < width; ++j) {
        if (dropped_[j]) {
            continue;
        }
        double pivot = rest.at(j, j);
        arma::vec combination(width);
        combination(j) = 1;
        for (const std::size_t i : pivots) {
            double entry = rest.at(i, j);
            for (std::size_t k = 0; k < i; ++k) {
                entry -= triangle.at(k, i) * triangle.at(k, j);
            }
            triangle.at(i, j) = entry / triangle.at(i, i);
            pivot -= triangle.at(i, j) * triangle.at(i, j);
            combination -= triangle.at(i, j) * inverse.col(i);
        }
        const bool trusted =
            pivot > trusted_pivot * arma::accu(arma::square(combination % lengths));
        if (negligible(j, trusted ? std::sqrt(pivot) : lengths(j))) {
            dropped_[j] = true;
        } else if (trusted) {
            triangle.at(j, j) = std::sqrt(pivot);
            inverse.col(j) = combination / triangle.at(j, j);
            pivots.push_back(j);
        } else {
            all_settled = false;
        }
    }

    if (!projection.is_empty()) {
        on_basis_.tail_rows(projection.n_rows) +=
            first_pass_ ? projection : product(projection, on_block_, replicated_);
    }
    first_pass_ = false;
    on_block_ = product(triangle, on_block_, replicated_);
    const double condition = squared_norm_bound(inverse.each_col() % lengths, replicated_);
    const arma::mat inherited =
        product(product(inverse.t(), along, replicated_), inverse, replicated_);
    return {.first = products.first,
            .projection = projection,
            .triangle = triangle,
            .dropped = dropped_,
            .clean = all_settled && condition <= clean_condition,
            .inheritance = all_settled ? arma::norm(inherited, "inf") : arma::datum::inf};
}

std::vector<std::size_t> BlockQr::kept() const {
    std::vector<std::size_t> columns;
    for (std::size_t column = 0; column < dropped_.size(); ++column) {
        if (!dropped_[column]) {
            columns.push_back(column);
        }
    }
    return columns;
}

arma::mat BlockQr::coefficients() const {
    const std::vector<std::size_t> rows = kept();
    arma::mat all(on_basis_.n_rows + rows.size(), on_block_.n_cols);
    if (!on_basis_.is_empty()) {
        all.head_rows(on_basis_.n_rows) = on_basis_;
    }
    for (std::size_t index = 0; index < rows.size(); ++index) {
        all.row(on_basis_.n_rows + index) = on_block_.row(rows[index]);
    }
    return all;
}

} // namespace wingbeat::internal
