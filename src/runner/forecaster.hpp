// A model in the form in which programs and ranks run it, and the ways to and from a Problem.
#pragma once

#include "formats/state_file.hpp"
#include "runner/program_options.hpp"

namespace wingbeat {
struct Problem;
}

namespace wingbeat::io {

using Warn = std::function<void(const std::string&)>;

/// What the control's output holds, and so must every other.
struct OutputTimes {
    std::size_t count = 0; ///< 0 until the control has run.
    double window = NAN;   ///< Seconds from the state to the last time, if both tell a time.
};

/// States that can run side by side.
struct Block {
    std::span<double> states; ///< In a row. Each is replaced by its result.
    /// If not empty, one per state: it takes the result at all times, and `states` takes none.
    std::span<Values> records;
    std::span<const char> measured; ///< One flag per entry of a state: it must come out finite.
    OutputTimes& times;
    std::size_t first_run;
    std::function<void()> while_waiting; ///< Called often. May throw to stop the runs.
    Warn warn;
};

using Forecaster = std::function<void(const Block&)>;

/// The counterparts of Problem::model, Problem::records and Problem::adjoint. Each may be empty.
struct Forecasters {
    Forecaster model{};
    Forecaster records{};
    Forecaster adjoint{};
};

/// From the models that the problem has now. Its state must be set.
Forecasters in_process(const Problem& problem);

/// Gives `model` and `records`, and keeps a reference to `state`. A run that fails throws
/// ModelError with the end of its log, and further runs may follow. Ctrl-C and its kin throw
/// Interrupted.
Forecasters outside_program(const StateFile& state, ProgramOptions options);

/// A program that reads and writes increments. It takes no fixed file names.
Forecaster outside_adjoint(const StateFile& state, ProgramOptions options);

/// Replaces the problem's models, once its norm is set. They number their runs together, failed
/// ones included. `warn` hears each warning once. Keeps references to `problem` and `times`.
void connect(Problem& problem, const Forecasters& forecasters, OutputTimes& times, Warn warn);

} // namespace wingbeat::io
