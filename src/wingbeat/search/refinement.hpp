// The idea under every method but the paper's. A linearisation A stands in for Y and, unlike Y, has
// a transpose. With V the directions of the true forecasts so far, each round
//
//     proposes the leading vectors of  Y(V) V^T + A (I - V V^T),  by Lanczos,
//     runs true forecasts of what is new in them, and lets A learn from those.
#pragma once

#include "wingbeat/search/linearisation.hpp"

namespace wingbeat::internal {

/// Refines until the budget ends or forecasts no longer buy growth. The search must keep samples.
/// Sets the result's prediction error, dimension and stop reason.
Proposal refine(Search& search, Linearisation& linear, const RefinementPlan& plan);

/// The same by the linearisation's own plan, and with its report.
Proposal refine(Search& search, Linearisation& linear);

} // namespace wingbeat::internal
