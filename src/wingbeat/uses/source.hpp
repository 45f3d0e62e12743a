// Where a use gets its linearisation. It need not know which source that is.
#pragma once

#include "wingbeat/search/linearisation.hpp"

namespace wingbeat::internal {

/// A copy that a use may change. It keeps up with the given problem's window, which a model's
/// output may be the first to tell.
struct OwnProblem : Problem {
    explicit OwnProblem(const Problem& given);
    OwnProblem(const OwnProblem&) = delete;
    OwnProblem& operator=(const OwnProblem&) = delete;
};

/// Fills in what a use needs of the options: a method, a budget, and runs for its own checks.
Options with_defaults(Options options, std::size_t checks);

/// From the search's method, or from the best source that the problem allows.
std::unique_ptr<Linearisation> linearise(Search& search);

/// Lets the linearisation learn from true forecasts of these directions, and notes how well it had
/// predicted the first. Returns the responses.
arma::mat teach(Search& search, Linearisation& linear, const arma::mat& directions);

/// The search's result, with the linearisation's report if there is one.
Result finish_use(Search& search, Linearisation* linear);

} // namespace wingbeat::internal
