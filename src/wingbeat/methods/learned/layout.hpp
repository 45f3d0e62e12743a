// Puts records on planes, in units that make every channel about 1 in size.
#pragma once

#include "wingbeat/methods/learned/records.hpp"
#include "wingbeat/methods/learned/tuning.hpp"
#include "wingbeat/methods/learned/waves.hpp"

namespace wingbeat::internal {

/// The records' grid, with each axis made periodic across whose ends the members run on smoothly.
Grid with_rings_closed(const Records& records, const Tuning& tuning);

struct Layout {
    explicit Layout(const Grid& grid) : planes(grid), waves(planes.axes) {}
    /// The members show which entries move, and how far.
    explicit Layout(const Records& records);

    Planes planes;
    Waves waves;
    bool continues_inland = true; ///< The control does, for its features.

    // One column per channel.
    arma::fmat active;      ///< 1 at each entry that moves, and else 0.
    arma::fmat norm_scales; ///< At those: the square root of the weight of an increment on planes.
    /// 0 for a channel whose start the model forgets at once, as an ocean does its surface's
    /// height. It follows the others, and drives none.
    arma::rowvec remembered;
    arma::rowvec increment_scales;
    arma::rowvec control_means;
    arma::rowvec control_factors; ///< One over the spread, or 0 if there is none.

    /// An increment in the transformed state's units, and the way back. With `transposed`, each
    /// is the transpose of the other.
    [[nodiscard]] arma::fmat to_planes(const arma::fmat& increment, bool transposed = false) const;
    [[nodiscard]] arma::fvec from_planes(const arma::fmat& increment,
                                         bool transposed = false) const;

    [[nodiscard]] arma::fmat increment(const Member& member, std::size_t time) const {
        return to_planes(*member.increments[time]());
    }

    [[nodiscard]] arma::cx_fmat waves_of(const float* plane) const {
        return waves.forward(planes.points_of(plane), false);
    }

    /// A state, less each channel's mean and over its spread; and how that changes with an
    /// increment on planes.
    [[nodiscard]] arma::fmat control(const arma::mat& state) const;
    [[nodiscard]] arma::fmat as_control_change(const arma::fmat& increment, double unit) const;
};

} // namespace wingbeat::internal
