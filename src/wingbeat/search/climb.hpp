// At a large amplitude the fastest perturbation is no longer the singular vector, and its sign
// matters (the conditional nonlinear optimal perturbation of Mu, Duan and Wang 2003).
#pragma once

#include "wingbeat/search/linearisation.hpp"

namespace wingbeat::internal {

/// Whether the search has the runs for a climb, and a response smooth enough.
bool may_climb(const Search& search);

/// Spends the remaining runs on the true growth over the sphere, from both signs of the
/// linearisation's leading vectors. The summit takes the place of the first of them.
Proposal climb(Search& search, Linearisation& linear, LanczosLimits limits);

/// The same for the quantity `weights` . Y, from a start where that is positive. Returns the
/// summit.
arma::vec climb_quantity(Search& search, Linearisation& linear, const arma::vec& weights,
                         const arma::vec& start);

/// For a method that has run no forecast of its answer: climbs if runs remain and the first
/// direction shows that the model is nonlinear.
Proposal climb_if_nonlinear(Search& search, Linearisation& linear, Proposal proposal);

} // namespace wingbeat::internal
