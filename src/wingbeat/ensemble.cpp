#include "wingbeat/ensemble.hpp"

#include "wingbeat/methods/increments.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat {

arma::mat centred_ensemble(const arma::vec& state, const arma::mat& perturbations,
                           const Bounds& bounds) {
    using internal::require;
    internal::check_rows(perturbations, state.n_elem, "perturbations");
    for (const arma::vec* limits : {&bounds.lower, &bounds.upper}) {
        require(limits->is_empty() || limits->n_elem == state.n_elem,
                "there are {} bounds for a state of {} values", limits->n_elem, state.n_elem);
    }
    arma::mat members(state.n_elem, 2 * perturbations.n_cols, arma::fill::none);
    for (arma::uword entry = 0; entry < state.n_elem; ++entry) {
        if (!std::isfinite(state[entry])) {
            members.row(entry).fill(state[entry]);
            continue;
        }
        const double lower = bounds.lower.is_empty() ? -arma::datum::inf : bounds.lower[entry];
        const double upper = bounds.upper.is_empty() ? arma::datum::inf : bounds.upper[entry];
        require(lower <= upper, "the bounds at index {} are {} to {}", entry, lower, upper);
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
