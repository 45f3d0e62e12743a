#pragma once

#include "cli/arguments.hpp"

namespace wingbeat::cli {

class Team;

void run_perturb(const PerturbArguments& given, Team& team);
/// What the other MPI ranks do meanwhile.
void assist_perturb(const PerturbArguments& given, Team& team);

void run_ensemble(const EnsembleArguments& given);
void run_forecast(const ForecastArguments& given);

} // namespace wingbeat::cli
