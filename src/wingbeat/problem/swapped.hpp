// A plain array does not name its variables, so a model may write them in another order unnoticed.
#pragma once

#include "wingbeat/problem.hpp"

#include <optional>

namespace wingbeat::internal {

/// A variable of the forecast whose values have left their own range for that of another variable
/// of the state, and that other one. It takes two such moves. The variables are the grid's fields,
/// or the slices along a short first or last axis.
std::optional<std::pair<std::size_t, std::size_t>> swapped_variables(const Problem& problem,
                                                                     const arma::vec& forecast);

} // namespace wingbeat::internal
