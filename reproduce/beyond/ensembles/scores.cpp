#include "beyond/ensembles/scores.hpp"

#include "wingbeat/support/require.hpp"

namespace wingbeat::reproduce {

// mean |x - truth| - mean |x - x'| / 2, where the second term is a weighted sum of the sorted x.
double crps(const arma::mat& members, const arma::vec& truth) {
    const auto count = static_cast<double>(members.n_cols);
    const arma::mat errors = members.each_col() - truth;
    const arma::vec by_rank = (2 * arma::regspace(1, count) - count - 1) / (count * count);
    return arma::mean(arma::mean(arma::abs(errors), 1) - arma::sort(errors, "ascend", 1) * by_rank);
}

Scores scores_of(const arma::mat& members, const arma::vec& truth) {
    const arma::vec mean = arma::mean(members, 1);
    const arma::mat deviations = members.each_col() - mean;
    const arma::vec error = truth - mean;
    arma::mat basis;
    arma::vec lengths;
    arma::mat unused;
    internal::require(arma::svd_econ(basis, lengths, unused, deviations, "left", "std"),
                      "the members have no singular value decomposition");
    // Directions at the level of rounding are not part of the span.
    const arma::vec along = basis.cols(arma::find(lengths > 1e-8 * lengths.max())).t() * error;
    return {crps(members, truth), arma::mean(arma::vectorise(arma::square(deviations))),
            arma::mean(arma::square(error)), arma::dot(along, along) / arma::dot(error, error)};
}

arma::vec ratio_by_case(const arma::vec& above, const arma::vec& below, double power) {
    const double top = arma::mean(above);
    const double bottom = arma::mean(below);
    return std::pow(top / bottom, power) * (1 + power * (above / top - below / bottom));
}

double place_of_minimum(const arma::vec& values) {
    const arma::uword least = values.index_min();
    if (least == 0 || least + 1 == values.n_elem ||
        !values.subvec(least - 1, least + 1).is_finite()) {
        return static_cast<double>(least);
    }
    const double before = values(least - 1) - values(least);
    const double after = values(least + 1) - values(least);
    return static_cast<double>(least) + (before - after) / (2 * (before + after));
}

} // namespace wingbeat::reproduce
