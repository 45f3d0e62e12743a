#include "beyond/ensembles/filter.hpp"

#include <numeric>

namespace wingbeat::reproduce {
namespace {

void remove_mean(arma::vec& values) {
    values -=
        std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.n_elem);
}

/// x_i += cov(x_i, y) / (var(y) + error^2) * (seen + noise - y), where y is the observed entry.
/// `by_entry` has one column per entry of the state.
void update(arma::mat& by_entry, const Observation& observation, double truth,
            const internal::RandomStream& noise) {
    const std::size_t count = by_entry.n_rows;
    arma::vec innovations(count);
    for (std::size_t member = 0; member < count; ++member) {
        innovations[member] = observation.error * portable_gaussian(noise, member);
    }
    remove_mean(innovations);
    const double seen = truth + observation.error * portable_gaussian(noise, count);
    innovations += seen - by_entry.col(observation.entry);

    arma::vec deviations = by_entry.col(observation.entry);
    remove_mean(deviations);
    const auto covariance = [&](std::size_t entry) {
        return std::inner_product(deviations.begin(), deviations.end(), by_entry.colptr(entry),
                                  0.0) /
               static_cast<double>(count - 1);
    };
    const double variance = covariance(observation.entry) + observation.error * observation.error;
    for (std::size_t entry = 0; entry < by_entry.n_cols; ++entry) {
        const double taper = observation.taper.is_empty() ? 1 : observation.taper[entry];
        if (taper > 0) {
            by_entry.col(entry) += taper * covariance(entry) / variance * innovations;
        }
    }
}

} // namespace

double portable_gaussian(const internal::RandomStream& stream, std::size_t index) {
    return std::round(1024 * stream.gaussian(index)) / 1024;
}

arma::vec mean_member(const arma::mat& members) {
    arma::vec sum(members.n_rows);
    members.each_col([&](const arma::vec& member) { sum += member; });
    return sum / static_cast<double>(members.n_cols);
}

void assimilate(arma::mat& members, const arma::vec& truth,
                const std::vector<Observation>& observations, double inflation,
                const internal::RandomStream& noise) {
    arma::mat by_entry = members.t();
    for (const Observation& observation : observations) {
        update(by_entry, observation, truth[observation.entry], noise.split(observation.entry));
    }
    members = by_entry.t();
    const arma::vec mean = mean_member(members);
    members.each_col([&](arma::vec& member) { member = mean + inflation * (member - mean); });
}

} // namespace wingbeat::reproduce
