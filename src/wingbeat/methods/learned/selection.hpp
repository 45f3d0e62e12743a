// Chooses the terms of all channels in rounds, on a sample of the points. After each round, the
// changes that they have to explain are renewed.
#pragma once

#include "wingbeat/methods/learned/dynamics.hpp"

namespace wingbeat::internal {

/// Sets the terms, rough coefficients, a first projection, and what stays unexplained in the last
/// member, which is left out. The dynamics come with their layout and number of rows.
void select_terms(Dynamics& dynamics, std::span<const Stored<float>> control,
                  std::span<const Member> members, const Tuning& tuning, const Means& means);

} // namespace wingbeat::internal
