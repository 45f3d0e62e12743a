// The pressure of a variable's levels, and how the mass of a column is shared among them.
#pragma once

#include "fields/state.hpp"

namespace wingbeat::fields {

constexpr double reference_pressure = 1e5; ///< In Pa.

/// Of several levels. A third dimension beside latitude and longitude is one, whatever its name.
std::optional<std::size_t> level_dimension(const Variable& variable);

bool is_depth(const Field& level);

/// For each level, fixed + following * surface pressure / reference pressure.
struct Profile {
    Values fixed;
    Values following;
};

/// Both profiles are in units of the reference pressure.
struct Layers {
    std::string kind; ///< sigma, hybrid, pressure, height or depth.
    Profile masses;
    Profile pressures; ///< At a height, that of a standard atmosphere. Of no use for depths.
};

/// Along level_dimension(variable). Nothing for levels of any other kind, or none.
std::optional<Layers> layers_of(const State& state, const Variable& variable, Remarks& remarks);

} // namespace wingbeat::fields
