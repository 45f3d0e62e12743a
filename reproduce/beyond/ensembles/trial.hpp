#pragma once

#include "beyond/ensembles/twin.hpp"
#include "common/settings.hpp"

namespace wingbeat::reproduce {

/// Tunes and scores every recipe on both models. `settings.states` counts the scored cases of
/// Lorenz-96. Shallow water, whose cases each hold far more values, gets one for every twelve.
Table small_models_table(const Settings& settings);

/// Its parts: an empty table, and the rows of one twin.
Table ensemble_table(const Settings& settings);
void add_twin(Table& table, const Twin& twin, Settings settings, std::size_t cases);

} // namespace wingbeat::reproduce
