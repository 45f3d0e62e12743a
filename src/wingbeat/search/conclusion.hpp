#pragma once

#include "wingbeat/search/search.hpp"

namespace wingbeat::internal {

/// Measures the proposal with true forecasts, and completes the result.
Result conclude(Search& search, Proposal proposal);

/// The part of that which any use needs: the runs, and what has counted as growth but is not.
Result finish_search(Search& search, double growth);

} // namespace wingbeat::internal
