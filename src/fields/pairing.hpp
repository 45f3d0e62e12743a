// Which dimension of one variable stands for which of another, and which index for which.
#pragma once

#include "fields/matching.hpp"

namespace wingbeat::fields {

/// For each dimension of `from`, its partner in `to`, if it has one.
std::vector<std::optional<std::size_t>> paired_dimensions(const Variable& from, const Variable& to,
                                                          Fit fit);

/// For each value of the coordinate `to`, the index of the same place in `from`. Throws if there
/// is none.
Shape paired_indices(const Field& from, const Field& to, Fit fit);

/// Whether it tells its points apart. A model may define a coordinate and never write it.
bool is_usable(const Field* coordinate);

} // namespace wingbeat::fields
