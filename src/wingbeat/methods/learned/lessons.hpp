// The terms L are fitted through the projection G. They need not explain what G removes, such as
// the part of the advection that a pressure cancels. So the change that they are asked for is
//
//     L d + G (observed change - L d),
//
// with the latest L. Each new fit then comes closer to the least squares of G L.
#pragma once

#include "wingbeat/methods/learned/dynamics.hpp"

namespace wingbeat::internal {

/// `haste` multiplies the second part. Above 1, the fits converge faster but overshoot.
std::vector<Lesson> lessons_of(const Dynamics& dynamics, std::span<const Stored<float>> control,
                               std::span<const Member> members, const Tuning& tuning, Store& store,
                               double haste = 1);

/// Dynamics::damping, corrected by what the terms still leave unexplained. A sharp filter in a
/// spectral model is beyond any short stencil. It stays empty if it would explain little.
arma::fmat fitted_damping(const Dynamics& dynamics, std::span<const Stored<float>> control,
                          std::span<const Member> members, const Tuning& tuning, Store& store);

} // namespace wingbeat::internal
