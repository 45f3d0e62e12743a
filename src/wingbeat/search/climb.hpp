// At a large amplitude the fastest perturbation is no longer the singular vector, and its sign
// matters (the conditional nonlinear optimal perturbation of Mu, Duan and Wang 2003).
#pragma once

#include "wingbeat/search/refinement.hpp"

namespace wingbeat::internal {

/// Whether the search has the runs for a climb, and a response smooth enough.
bool may_climb(const Search& search);

/// Whether the response to `direction` misses the one that linearity predicts by this share, and
/// not because of a floor. It takes one forecast, and one more if it misses.
bool is_nonlinear(Search& search, const arma::vec& direction, const arma::vec& predicted,
                  double share = 0.1);

/// Spends the remaining runs on the true growth over the sphere, from both signs of the
/// surrogate's leading vectors. The summit takes the place of the first of them.
Proposal climb(Search& search, Surrogate& surrogate, LanczosLimits limits);

} // namespace wingbeat::internal
