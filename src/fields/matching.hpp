// Lays one variable's values out like another's: by coordinates where both have them, else by the
// names and kinds of their dimensions, and else by place.
#pragma once

#include "fields/dataset.hpp"

namespace wingbeat::fields {

enum class Fit {
    whole,    ///< Each entry needs a value of its own.
    repeated, ///< Values repeat along the dimensions that they lack.
    /// For a field known to be on the same grid: a staggered point also takes its neighbour's
    /// value, and a variable without levels the mean over them.
    nearby,
};

/// The kind of a dimension, where y counts as latitude and x as longitude.
Axis direction(const Variable& variable, std::size_t dimension);

/// For each dimension of `from`, its partner in `to`, if it has one.
std::vector<std::optional<std::size_t>> paired_dimensions(const Variable& from, const Variable& to,
                                                          Fit fit);

/// For each value of the coordinate `to`, the index of the same place in `from`. Throws if there
/// is none.
Shape paired_indices(const Field& from, const Field& to, Fit fit);

/// Whether it tells its points apart. A model may define a coordinate and never write it.
bool is_usable(const Field* coordinate);

/// Throws std::invalid_argument with the cause. Leaves the units as they are.
Values matched(Field from, const Variable& to, Fit fit);

/// One value per entry of `to`, from a coordinate or another field of its file.
inline Values spread(const Field& from, const Variable& to) {
    return matched(from, to, Fit::nearby);
}

} // namespace wingbeat::fields
