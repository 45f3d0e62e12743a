#pragma once

#include "wingbeat/methods/learned/records.hpp"
#include "wingbeat/methods/methods.hpp"

namespace wingbeat::internal {

/// Method::learned, for a caller that can move on. If it gives up, the proposal has no direction,
/// `why_not` says why, and `response` is that to a random direction, if it ran one.
struct Attempt {
    Proposal proposal{};
    std::string why_not{};
    arma::mat response{};
};
Attempt try_learning(Search& search, Records& records);

} // namespace wingbeat::internal
