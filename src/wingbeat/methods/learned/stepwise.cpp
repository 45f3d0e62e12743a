#include "wingbeat/methods/learned/stepwise.hpp"

namespace wingbeat::internal {
namespace {

constexpr double sweep_ridge =
    1e-5; ///< Above the rounding of a Gram matrix summed in single precision.
constexpr double least_error = 1e-4;

} // namespace

Stepwise::Stepwise(std::vector<arma::mat> grams)
    : swept_(std::move(grams)), in_use_(swept_.front().n_cols - 1, arma::fill::ones) {
    const arma::span columns(0, in_use_.n_elem - 1);
    const arma::uword target = in_use_.n_elem;
    for (arma::mat& gram : swept_) {
        arma::vec& lengths = lengths_.emplace_back(arma::sqrt(gram.diag()));
        lengths.replace(0, 1);
        gram /= lengths * lengths.t();
        arma::mat inverse;
        double more = sweep_ridge;
        while (!arma::inv_sympd(
            inverse, arma::symmatu(gram(columns, columns) + more * arma::eye(target, target)))) {
            if (more > 1) { // Not finite.
                gram.zeros();
            }
            more *= 10;
        }
        const arma::vec coefficients = inverse * gram(columns, target);
        gram.back() -= arma::dot(coefficients, gram(columns, target));
        gram(columns, columns) = -inverse;
        gram(columns, target) = coefficients;
        gram(target, columns) = coefficients.t();
    }
}

void Stepwise::toggle(arma::uword column) {
    const double sign = in_use_[column] == 0 ? 1 : -1;
    in_use_[column] = 1 - in_use_[column];
    const auto size = static_cast<arma::blas_int>(in_use_.n_elem + 1);
    const arma::blas_int unit = 1;
    const double one = 1;
    for (arma::mat& gram : swept_) {
        const double found = gram.at(column, column);
        const double pivot = sign > 0 ? std::max(found, sweep_ridge) : found;
        const arma::vec line = gram.col(column);
        const double factor = -1 / pivot;
        arma::blas::gemm("N", "T", &size, &size, &unit, &factor, line.memptr(), &size,
                         line.memptr(), &size, &one, gram.memptr(), &size);
        gram.col(column) = sign / pivot * line;
        gram.row(column) = gram.col(column).t();
        gram.at(column, column) = factor;
    }
}

/// What adding each column would gain, or dropping it would lose.
arma::vec Stepwise::gains() const {
    arma::vec sums(in_use_.n_elem);
    for (const arma::mat& gram : swept_) {
        for (arma::uword column = 0; column < sums.n_elem; ++column) {
            sums[column] += std::pow(gram.at(column, sums.n_elem), 2) /
                            std::max(std::abs(gram.at(column, column)), sweep_ridge);
        }
    }
    return sums;
}

double Stepwise::squared_error() const {
    double sum = 0;
    for (const arma::mat& gram : swept_) {
        sum += gram.back();
    }
    return sum;
}

void Stepwise::settle(double price, const arma::vec& costs, std::size_t most) {
    for (std::size_t step = 0; step < 2 * in_use_.n_elem; ++step) {
        const double bar =
            price * std::max(squared_error(), least_error * static_cast<double>(swept_.size()));
        const arma::vec worth = gains() / costs;
        const arma::uvec used = chosen();
        const arma::uvec unused = arma::find(in_use_ == 0);
        const double weakest = used.is_empty() ? HUGE_VAL : worth(used).min();
        const double strongest = unused.is_empty() ? 0 : worth(unused).max();
        if (weakest < 0.8 * bar || used.n_elem > most ||
            (used.n_elem == most && strongest > 2 * weakest)) {
            toggle(used(worth(used).index_min()));
        } else if (strongest > bar && used.n_elem < most) {
            toggle(unused(worth(unused).index_max()));
        } else {
            return;
        }
    }
}

arma::mat Stepwise::coefficients() const {
    const arma::uvec used = chosen();
    arma::mat found(used.n_elem + 1, swept_.size(), arma::fill::value(-1));
    for (std::size_t regression = 0; regression < swept_.size(); ++regression) {
        const arma::vec& lengths = lengths_[regression];
        const arma::vec all = swept_[regression].tail_cols(1) / lengths * lengths.back();
        found.col(regression).head(used.n_elem) = all(used);
    }
    return found;
}

} // namespace wingbeat::internal
