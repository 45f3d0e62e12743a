// Bounds that rounding to single precision cannot cross.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace wingbeat::internal {

/// The largest float32 that is not above `bound`.
inline double float32_below(double bound) {
    constexpr double most = std::numeric_limits<float>::max();
    const auto nearest =
        static_cast<float>(std::isinf(bound) ? bound : std::clamp(bound, -most, most));
    return nearest > bound ? std::nextafter(nearest, -HUGE_VALF) : nearest;
}

inline double float32_above(double bound) { return -float32_below(-bound); }

} // namespace wingbeat::internal
