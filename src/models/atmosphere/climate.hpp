// States that need no data.
#pragma once

#include "models/atmosphere/core.hpp"

#include <cstdint>

namespace wingbeat::models::atmosphere {

/// The two steady but unstable jets of Jablonowski and Williamson (2006), on the grid.
struct Jets {
    Vector grid;
    Vector orography;
};

/// `bump` is the wind, in m/s, of the disturbance at 20 E, 40 N that starts their baroclinic wave.
Jets steady_jets(const Design& design, double bump = 0);

/// A state of the climate of Held and Suarez (1994): those jets with noise, after `seconds` on a
/// flat planet. It is the same on every machine, to rounding.
Vector spun_up(const Design& design, double seconds, std::uint64_t seed);

} // namespace wingbeat::models::atmosphere
