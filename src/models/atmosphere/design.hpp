// Every choice that the dry core leaves open.
#pragma once

#include "models/atmosphere/constants.hpp"
#include "wingbeat/support/isa.hpp"

#include <cstddef>

namespace wingbeat::models::atmosphere {

/// Rates are per second, and 0 turns a process off.
struct Design {
    std::size_t truncation = 31;
    std::size_t levels = 8; ///< Of equal mass.

    /// Del^4 on wind and temperature, at the truncation. Without it, the fastest perturbations are
    /// at the smallest scale, where no other model lets them grow.
    double diffusion = 1 / (12 * hour);
    double order = 2; ///< The power of the Laplacian in it.
    /// At the ground, fading out at sigma = 0.7 (Held and Suarez 1994).
    double friction = 1 / day;
    /// On the waves of the top level, which the lid would reflect.
    double sponge = 1 / day;
    /// The relaxation of temperature of Held and Suarez, which keeps up a climate.
    bool heating = true;
    /// Of Robert and Asselin, against the leapfrog's second solution.
    double time_filter = 0.04;
    /// In seconds. The winds may ask for shorter steps.
    double longest_step = day;

    internal::Isa isa = internal::active_isa();
};

/// A stretch of time, in seconds.
struct Window {
    std::size_t steps;
    double dt;
};

} // namespace wingbeat::models::atmosphere
