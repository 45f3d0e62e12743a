// What wingbeat's methods are compared with, each with its best settings.
#pragma once

#include "common/contest.hpp"

namespace wingbeat::reproduce {

/// The growth of a unit vector, by a true forecast.
double growth_of(const Problem& problem, const arma::vec& direction);

/// The best of as many Gaussian vectors as the budget allows.
Growths best_of_random(const Problem& problem, const Counts& budgets, std::uint64_t seed);

/// Classical singular vectors. A product with the tangent or the adjoint model counts as a run.
Growths lanczos(const Problem& problem, const Counts& budgets, std::uint64_t seed);

/// BAP from the first columns of `start`, for each of these block sizes that a budget allows.
Growths bap(const std::string& name, const Problem& problem, const Counts& budgets,
            const arma::mat& start, const Counts& blocks);

/// One vector, rescaled after each window of the whole past. In shallow water that is too short to
/// converge, so the past is gone through several times; bred_half is the vector after half of them.
/// The cycles are not charged to the budget.
Growths bred(const Testbed& testbed, std::size_t state, std::size_t window, const Counts& budgets,
             std::uint64_t seed);

} // namespace wingbeat::reproduce
