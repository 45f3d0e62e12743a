// Every method adds forecasts up, as if the model were linear. A large amplitude can spoil that,
// and so can a noise floor. These steps find out and allow for it, so that no method has to.
#pragma once

#include "wingbeat/search/search.hpp"

namespace wingbeat::internal {

/// A measured growth that is further than this share from the predicted one has missed it.
constexpr double growth_mismatch = 0.1;

/// Whether the response to `direction` misses the one that linearity predicts by this share, and
/// not because of noise. It takes one forecast, and one more if it misses.
bool is_nonlinear(Search& search, const arma::vec& direction, const arma::vec& predicted,
                  double share = 0.1);

/// Whether a check has shown that the other sign would grow alike. A check that only repeats an
/// earlier forecast shows nothing, however well it was predicted.
inline bool confirms_linearity(const Trial& check, const Proposal& proposal) {
    return !proposal.predicted.is_empty() &&
           std::abs(check.growth - proposal.predicted(0)) < 0.01 * check.gain - 1e-9 * check.growth;
}

/// Whether a single forecast at the amplitude can be trusted in its details.
inline bool responses_are_clean(const Search& search) { return !search.forecasts.floor.found(); }

/// A survey runs many orthonormal directions. It asks for this before its last block, since a
/// forecast may be better spent on a test.
std::size_t runs_left_for_survey(Search& search);

/// The directions that grow most, from a survey: the columns of `responses` are Y of orthonormal
/// directions, in any orthonormal basis, and `lengthen` combines those directions.
Proposal best_of_survey(Search& search, const arma::mat& responses, const BlockMap& lengthen);
/// The same, from the search's samples.
Proposal best_of_samples(Search& search);

/// Takes the mean response of a survey out of the samples and of all later responses, if it proves
/// to be noise. Returns whether it did.
bool discard_if_noise(Search& search, const arma::vec& mean_response);

/// The length that random directions need for a clean response, if they grew by `growth` at length
/// 1. It may spend five forecasts, so ask only if their responses are alike.
double length_for_clean_responses(Search& search, double growth);

/// Among noise, sums rank near rivals only roughly, and signs not at all. The first gives the runs
/// to keep for forecasts of those, and the second makes them.
std::size_t runs_for_rivals(const Search& search);
void try_rivals(Search& search);

} // namespace wingbeat::internal
