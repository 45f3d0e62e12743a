// The coefficients of the chosen terms, for each channel and row of the grid. Only the normal
// equations are kept, so a forecast is read once, and memory does not grow with their number.
#pragma once

#include "wingbeat/methods/learned/table.hpp"

namespace wingbeat::internal {

/// Per channel, one slice per row: the Gram matrix of the terms and the change.
using Grams = std::vector<arma::cube>;

Grams grams_of(const Layout& layout, const Terms& terms, std::span<const Stored<float>> control,
               std::span<const Lesson> lessons, const Tuning& tuning, const Means& means);

void add_to(Grams& grams, const Grams& more);

/// Per channel: one row per term, and one column per row of the grid.
using Coefficients = std::vector<arma::mat>;
Coefficients solved(const Grams& grams, const Tuning& tuning);

/// The error on members that are not in the fit, over that on those that are.
double overfitting_of(const Coefficients& coefficients, const Grams& seen, const Grams& unseen);

} // namespace wingbeat::internal
