// A program that reads one file and writes another, as a model.
#pragma once

#include "formats/state_file.hpp"

namespace wingbeat::io {

/// Replaces each state in a row of them by its forecast. The first is run number `first_run`.
/// `while_waiting` is called often, and may throw to stop the forecasts.
using Forecaster = std::function<void(std::span<double> states, std::size_t first_run,
                                      const std::function<void()>& while_waiting)>;

struct ProgramOptions {
    std::string command{}; ///< For /bin/sh, with {in} and {out}.
    std::size_t jobs = 1;
    double timeout = 0; ///< In seconds for each forecast; 0 means none.
    Path workdir{};     ///< Set up by WorkDirectory. Without one, no forecast is kept.
};

/// Keeps a reference to `state`. A forecast that fails throws ModelError, with the end of its log.
Forecaster outside_program(const StateFile& state, ProgramOptions options);

} // namespace wingbeat::io
