#pragma once

#include "cli/earth/quantities.hpp"
#include "cli/perturb/topic.hpp"

namespace wingbeat::cli {

/// What --weights adds to an energy norm.
struct GivenWeights {
    arma::vec areas{};   ///< They replace the grid's.
    bool others = false; ///< They may stand in for layers of unknown mass.
};

/// Those of all the file's variables that the norm measures.
Names energy_variables(const EnergyRequest& request, const io::StateFile& state);

/// Adds to the job's notes what was matched.
arma::vec energy_weights(const EnergyRequest& request, const GivenWeights& given, Job& job);

} // namespace wingbeat::cli
