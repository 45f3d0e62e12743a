// The methods. Each spends the search's forecasts, describes itself in Search::result, and
// proposes directions of length 1. To add one, declare it here and give it a line in perturb.cpp.
#pragma once

#include "wingbeat/search/search.hpp"

namespace wingbeat::internal {

struct Proposal {
    arma::mat directions;
    /// The growth of each that follows from the forecasts, if the model is linear. Empty where the
    /// directions reach beyond those forecasts.
    arma::vec predicted{};
    /// The search's best trial is the answer, in place of the first direction.
    bool is_best_trial = false;
};

Proposal by_arnoldi(Search& search);
Proposal by_full_matrix(Search& search);
Proposal by_local_probing(Search& search);
Proposal by_learning(Search& search);
Proposal by_adjoint(Search& search);
Proposal by_best_method(Search& search);

/// Measures the proposal with true forecasts, and completes the result.
Result conclude(Search& search, Proposal proposal);

/// For a method that has run its forecasts: whether their shared offset proves to be a floor.
bool floor_spoils(Search& search, const Proposal& proposal);

} // namespace wingbeat::internal
