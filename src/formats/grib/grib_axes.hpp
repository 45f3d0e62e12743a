// A GRIB message's place, time and grid, in the terms of the CF conventions.
#pragma once

#include "formats/grib/grib_message.hpp"

#include <array>

namespace wingbeat::io {

/// The member, the valid time in hours since 1970, and the level.
std::array<double, 3> position_of(Message& message);

/// The level of a message, or the `second` surface of a layer.
double level_of(const Message& message, bool second = false);

/// The coordinate for one entry of a position, without its values.
Variable position_coordinate(const Message& message, std::size_t entry);

/// The shape, dimensions and coordinates of one message's values.
Variable grid_of(const Message& message);

/// `ap` and `b` at the middle of these hybrid levels, and at their bounds. None for other levels.
std::vector<Field> hybrid_coefficients(const Message& message, const Field& levels);

} // namespace wingbeat::io
