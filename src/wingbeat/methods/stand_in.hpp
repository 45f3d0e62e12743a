#pragma once

#include "wingbeat/methods/methods.hpp"

namespace wingbeat::internal {

/// Whether the problem has the model's own linearisation, at no cost in runs.
inline bool has_exact_stand_in(const Problem& problem) {
    return !problem.stand_ins.empty() && problem.stand_ins.front().exact;
}

/// Method::stand_in, for a caller that can move on. If the stand-in cannot serve, or misleads, the
/// proposal has no direction, and a warning has said why.
Proposal try_stand_in(Search& search);

} // namespace wingbeat::internal
