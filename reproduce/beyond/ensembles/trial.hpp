#pragma once

#include "common/settings.hpp"

namespace wingbeat::reproduce {

/// Tunes and scores every recipe on both models. `settings.states` counts the scored cases of
/// Lorenz-96. Shallow water, whose cases each hold far more values, gets one for every twelve.
Table ensemble_table(const Settings& settings);

} // namespace wingbeat::reproduce
