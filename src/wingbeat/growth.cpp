#include "wingbeat/growth.hpp"

#include "wingbeat/support/require.hpp"

namespace wingbeat {

arma::mat exponential_growth_rates(const arma::mat& distances, double dt) {
    internal::require(dt > 0, "the time step must be positive, not {}", dt);
    internal::require(distances.n_rows >= 2 && distances.n_cols >= 1 && distances.is_finite() &&
                          distances.min() > 0,
                      "growth rates need two or more distances, all positive and finite");
    return arma::diff(arma::log(distances), 1, 0) / dt;
}

Estimate mean_of(const arma::vec& samples) {
    internal::require(!samples.is_empty() && samples.is_finite(),
                      "a mean needs one or more samples, all finite");
    const auto count = static_cast<double>(samples.n_elem);
    return {arma::mean(samples),
            count > 1 ? arma::stddev(samples) / std::sqrt(count) : arma::datum::nan};
}

Estimate relative_growth_integral(const arma::vec& log_growth, const arma::vec& reference) {
    internal::require(log_growth.n_elem == reference.n_elem,
                      "there are {} log growths for {} reference values", log_growth.n_elem,
                      reference.n_elem);
    const double denominator = mean_of(reference).value;
    internal::require(denominator != 0, "the reference does not grow, so the ratio is undefined");
    const double ratio = mean_of(log_growth).value / denominator;
    return {ratio, mean_of(log_growth - ratio * reference).standard_error / std::abs(denominator)};
}

} // namespace wingbeat
