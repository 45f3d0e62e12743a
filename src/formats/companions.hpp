// The files that go with a state. Each may have any format, or be a directory of files. Values come
// back in the state's order and units, matched by coordinates; a file that cannot be matched throws
// std::invalid_argument with the cause. A fill value reads as NaN.
#pragma once

#include "formats/state_file.hpp"

namespace wingbeat::io {

/// States in a row, the earliest first.
struct Records {
    std::size_t count = 0;
    Values values{};
    std::size_t times = 0; ///< How many the files hold, which may be more than are given.
    std::string warning{}; ///< Why only the last is given, as when the times are uneven.
    Values steps{};        ///< Of each variable's packing, in the state's units. May be empty.
};

/// A model's output, in any number of files: one for each time, for some of the variables, or both.
/// Files that give no times follow the natural order of their names.
Records read_forecast(const StateFile& state, const std::vector<Path>& paths,
                      bool last_only = false);

/// Empty unless the output is packed too coarsely for the perturbation in `input`. Packing that
/// changes from file to file does not show in the values.
std::string packing_warning(const StateFile& state, const Records& output,
                            std::span<const double> input);

/// All the states in a file, in a row, however they are spaced in time.
Values read_states(const StateFile& state, const Path& path);

/// One or more in a row: a perturbation file, or one laid out like the state. Fill values read as
/// 0.
Values read_increments(const StateFile& state, const Path& path);

/// One per entry, repeated along the dimensions that the file lacks. FILE:VARIABLE names a variable
/// that serves for all.
Values read_weights(const StateFile& state, const Path& path);

/// Standard deviations: like weights, but converted to the state's units.
Values read_errors(const StateFile& state, const Path& path);

/// FILE, of a path that may be FILE:VARIABLE.
Path file_of(const Path& path);

} // namespace wingbeat::io
