// The dry core for a labelled state on any grid and levels: as the model, or as a stand-in for
// another. Both throw std::invalid_argument with the cause if the state is no whole atmosphere.
#pragma once

#include "models/built_in.hpp"

namespace wingbeat::models::atmosphere {

/// Its model, its records, and its exact linearisation as the one stand-in.
Problem model_for(const Choice& choice, const fields::State& state, fields::Remarks& remarks);

/// The window in seconds as the output tells it, if it does. It is asked after the control
/// forecast.
using WindowOfOutput = std::function<std::optional<double>()>;

/// For Problem::stand_ins: the best guess first. Each costs nothing until it is called. Of the
/// choice they read the truncation and the time, which `output` must tell if it is not given.
std::vector<StandIn> stand_ins_for(const Choice& choice, const fields::State& state,
                                   const WindowOfOutput& output, fields::Remarks& remarks);

/// The rule of the command and of Python for a model of the user's. `method` is the name that was
/// asked for, or empty. "stand-in" insists on them. The automatic choice gets them if the norm is
/// an energy and the state suits, and otherwise there are none.
std::vector<StandIn> stand_ins_by_method(const std::string& method, bool has_runs,
                                         const Choice& choice, const fields::State& state,
                                         const WindowOfOutput& output, fields::Remarks& remarks);

} // namespace wingbeat::models::atmosphere
