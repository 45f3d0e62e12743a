#include "wingbeat/ensemble.hpp"

#include "wingbeat/start.hpp"
#include "wingbeat/support/float32.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat {
namespace {

/// Returns the number of vectors.
std::size_t check_sets(const std::vector<arma::mat>& sets) {
    internal::require(!sets.empty(), "an ensemble needs at least one set of vectors");
    std::size_t count = 0;
    for (std::size_t set = 0; set < sets.size(); ++set) {
        internal::require(!sets[set].is_empty(), "set {} holds no vector", set + 1);
        internal::require(sets[set].n_rows == sets[0].n_rows,
                          "the vectors of set {} have {} values each, but those of set 1 have {}",
                          set + 1, sets[set].n_rows, sets[0].n_rows);
        count += sets[set].n_cols;
    }
    return count;
}

void check_analysis_error(const arma::vec& error, std::size_t size) {
    internal::require(error.n_elem == size, "there are {} errors for vectors of {} values",
                      error.n_elem, size);
    for (arma::uword entry = 0; entry < size; ++entry) {
        internal::require(std::isfinite(error[entry]) && error[entry] >= 0,
                          "the error must be finite and not negative, but is {} at index {}",
                          error[entry], entry);
    }
}

arma::mat gaussian_coefficients(std::size_t vectors, const Sampling& sampling) {
    internal::require(sampling.members % 2 == 0,
                      "members come in plus and minus pairs, so their number cannot be {}",
                      sampling.members);
    // Not the seed's own stream, from which a search with the same seed drew its start vectors.
    const arma::mat draws = random_vectors(vectors, sampling.members / 2, ~sampling.seed);
    return draws * (std::sqrt(static_cast<double>(draws.n_cols)) / arma::norm(draws, "fro"));
}

/// The c that minimises the sum of (c spread / error - 1)^2. Entries without spread have no say in
/// it, so a narrow vector is not blown up to make up for the rest of the domain.
double factor_to_fit(const arma::vec& spread, const arma::vec& error) {
    const arma::uvec perturbed = arma::find(error);
    const arma::vec ratio = spread(perturbed) / error(perturbed);
    const double length = arma::norm(ratio);
    return arma::accu(ratio) / length / length;
}

void fit_set(arma::mat& vectors, const arma::vec& error, std::size_t set) {
    vectors.rows(arma::find(error == 0)).zeros();
    internal::require(vectors.is_finite(), "set {} holds NaN or Inf", set + 1);
    arma::vec squares(vectors.n_rows);
    vectors.each_col([&](const arma::vec& vector) { squares += arma::square(vector); });
    const double factor = factor_to_fit(arma::sqrt(squares), error);
    internal::require(std::isfinite(factor),
                      "set {} cannot be scaled to the error: it is 0 wherever the error is not",
                      set + 1);
    vectors *= factor;
}

std::pair<double, double> member_limits(const Bounds& bounds, arma::uword entry, bool float32) {
    const double lower = bounds.lower.is_empty() ? -arma::datum::inf : bounds.lower[entry];
    const double upper = bounds.upper.is_empty() ? arma::datum::inf : bounds.upper[entry];
    internal::require(lower <= upper, "the bounds at index {} are {} to {}", entry, lower, upper);
    if (!float32) {
        return {lower, upper};
    }
    const std::pair inner{internal::float32_above(lower), internal::float32_below(upper)};
    internal::require(inner.first <= inner.second,
                      "no float32 lies between the bounds {} and {} at index {}", lower, upper,
                      entry);
    return inner;
}

} // namespace

Combinations::Combinations(std::vector<arma::mat> sets, const Sampling& sampling)
    : sets_(std::move(sets)) {
    const std::size_t vectors = check_sets(sets_);
    coefficients_ = sampling.members == 0 ? arma::eye(vectors, vectors)
                                          : gaussian_coefficients(vectors, sampling);
    if (!sampling.error.is_empty()) {
        check_analysis_error(sampling.error, sets_[0].n_rows);
        for (std::size_t set = 0; set < sets_.size(); ++set) {
            fit_set(sets_[set], sampling.error, set);
        }
        coefficients_ *= factor_to_fit(spread(), sampling.error);
    }
}

arma::vec Combinations::perturbation(std::size_t pair) const {
    internal::require(pair < pairs(), "there is no pair {} among {}", pair, pairs());
    arma::vec sum(sets_[0].n_rows);
    std::size_t row = 0;
    for (const arma::mat& set : sets_) {
        for (arma::uword vector = 0; vector < set.n_cols; ++vector, ++row) {
            if (coefficients_(row, pair) != 0) {
                sum += coefficients_(row, pair) * set.col(vector);
            }
        }
    }
    return sum;
}

arma::mat Combinations::perturbations() const {
    arma::mat all(sets_[0].n_rows, pairs(), arma::fill::none);
    for (std::size_t pair = 0; pair < pairs(); ++pair) {
        all.col(pair) = perturbation(pair);
    }
    return all;
}

arma::vec Combinations::spread() const {
    arma::vec squares(sets_[0].n_rows);
    for (std::size_t pair = 0; pair < pairs(); ++pair) {
        squares += arma::square(perturbation(pair));
    }
    return arma::sqrt(squares / static_cast<double>(pairs()));
}

arma::mat centred_ensemble(const arma::vec& state, const arma::mat& perturbations,
                           const Bounds& bounds, const std::vector<bool>& float32) {
    using internal::require;
    require(perturbations.n_rows == state.n_elem,
            "the perturbations have {} values each, but must have {}", perturbations.n_rows,
            state.n_elem);
    for (const arma::vec* limits : {&bounds.lower, &bounds.upper}) {
        require(limits->is_empty() || limits->n_elem == state.n_elem,
                "there are {} bounds for a state of {} values", limits->n_elem, state.n_elem);
    }
    require(float32.size() <= 1 || float32.size() == state.n_elem,
            "there are {} float32 flags for a state of {} values", float32.size(), state.n_elem);
    arma::mat members(state.n_elem, 2 * perturbations.n_cols, arma::fill::none);
    for (arma::uword entry = 0; entry < state.n_elem; ++entry) {
        if (!std::isfinite(state[entry])) {
            members.row(entry).fill(state[entry]);
            continue;
        }
        const auto [lower, upper] = member_limits(
            bounds, entry, !float32.empty() && float32[float32.size() == 1 ? 0 : entry]);
        const double centre = std::clamp(state[entry], lower, upper);
        const double room = std::min(centre - lower, upper - centre);
        for (arma::uword pair = 0; pair < perturbations.n_cols; ++pair) {
            const double wanted = perturbations(entry, pair);
            require(std::isfinite(wanted), "perturbation {} is {} at index {}", pair + 1, wanted,
                    entry);
            const double step = std::clamp(wanted, -room, room);
            // Clamped again because centre - (centre - lower) may round to below lower.
            members(entry, 2 * pair) = std::clamp(centre + step, lower, upper);
            members(entry, 2 * pair + 1) = std::clamp(centre - step, lower, upper);
        }
    }
    return members;
}

} // namespace wingbeat
