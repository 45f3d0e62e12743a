#include "wingbeat/uses/quantiles.hpp"

#include "wingbeat/linalg/finite.hpp"

#include <numeric>

namespace wingbeat::internal {
namespace {

constexpr int rounds = 30;
constexpr double pull = 0.05; ///< Over the mean curvature of the misfit. It keeps members likely.
constexpr double most_momentum = 0.9;

/// Of the standard normal distribution, by Newton's method.
arma::vec quantiles_for(std::size_t members) {
    arma::vec quantiles(members);
    for (std::size_t rank = 0; rank < members; ++rank) {
        const double share = (static_cast<double>(rank) + 0.5) / static_cast<double>(members);
        for (int step = 0; step < 20; ++step) {
            quantiles[rank] -=
                (arma::normcdf(quantiles[rank]) - share) / arma::normpdf(quantiles[rank]);
        }
    }
    return quantiles;
}

/// From each value to the quantile of its rank in its row, times that row's spread.
arma::mat misfit(const arma::mat& values, const arma::vec& quantiles, const arma::vec& spread) {
    arma::mat steps(arma::size(values), arma::fill::none);
    std::vector<std::pair<double, arma::uword>> ranked(values.n_cols);
    for (arma::uword row = 0; row < values.n_rows; ++row) {
        for (arma::uword member = 0; member < values.n_cols; ++member) {
            ranked[member] = {values.at(row, member), member};
        }
        std::ranges::sort(ranked);
        for (arma::uword rank = 0; rank < values.n_cols; ++rank) {
            steps.at(row, ranked[rank].second) = spread[row] * quantiles[rank] - ranked[rank].first;
        }
    }
    return steps;
}

} // namespace

arma::mat noise_near_quantiles(const std::vector<Scored>& times, std::size_t members,
                               RandomStream stream) {
    const std::size_t freedoms = times.front().map.freedoms;
    const arma::vec quantiles = quantiles_for(members);
    arma::mat start = Space(freedoms).gaussian(members, stream);
    start.each_col() -= arma::mean(start, 1);

    std::vector<arma::mat> values;
    std::vector<arma::vec> weights; // Of a squared misfit in the row's own units.
    double ridge = 0;
    for (const Scored& time : times) {
        values.push_back(time.map.apply(start));
        weights.emplace_back(time.weights / arma::square(time.spread));
        make_finite(weights.back());
        ridge += pull * arma::dot(weights.back(), arma::square(time.spread)) /
                 static_cast<double>(freedoms);
    }

    // Conjugate gradients, with the ranks taken anew in each round.
    arma::mat chosen = start;
    arma::mat heading(arma::size(start));
    double last_size = 1;
    for (int round = 0; round < rounds; ++round) {
        arma::mat descent = ridge * (start - chosen);
        for (std::size_t at = 0; at < times.size(); ++at) {
            descent += times[at].map.transpose(
                misfit(values[at], quantiles, times[at].spread).each_col() % weights[at]);
        }
        descent.each_col() -= arma::mean(descent, 1); // Against the rounding of a rough transpose.
        const double size = arma::dot(descent, descent);
        if (!(size > 0)) {
            break;
        }
        heading =
            descent + std::min(size / std::exchange(last_size, size), most_momentum) * heading;
        std::vector<arma::mat> responses;
        double curvature = ridge * arma::dot(heading, heading);
        for (std::size_t at = 0; at < times.size(); ++at) {
            responses.push_back(times[at].map.apply(heading));
            curvature += arma::dot(arma::sum(arma::square(responses.back()), 1), weights[at]);
        }
        const double step = arma::dot(descent, heading) / curvature;
        chosen += step * heading;
        for (std::size_t at = 0; at < times.size(); ++at) {
            values[at] += step * responses[at];
        }
    }
    return chosen;
}

} // namespace wingbeat::internal
