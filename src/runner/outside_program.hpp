// A program that reads files and writes others, as a model. A run that fails throws ModelError with
// the end of its log, and further runs may follow. Ctrl-C and its kin throw Interrupted.
#pragma once

#include "formats/state_file.hpp"
#include "runner/forecaster.hpp"
#include "runner/program_options.hpp"

namespace wingbeat::io {

/// Gives `model` and `records`. Keeps a reference to `state`.
Forecasters outside_program(const StateFile& state, ProgramOptions options);

/// A program that reads and writes increments. It takes no fixed file names.
Forecaster outside_adjoint(const StateFile& state, ProgramOptions options);

} // namespace wingbeat::io
