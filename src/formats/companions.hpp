// Opens the files that go with a state, for fields/companions.hpp to match. Each may have any
// format, or be a directory of files.
#pragma once

#include "fields/companions.hpp"
#include "formats/state_file.hpp"

namespace wingbeat::io {

/// Files that hold several times or members. Those that give no times follow the natural order of
/// their names.
inline Sources open_stack(const State& state, const std::vector<Path>& paths, Axis stack) {
    return open_all(paths, Expected{state.shape(), stack});
}

/// FILE, of a path that may be FILE:VARIABLE.
inline Path file_of(const Path& path) {
    std::error_code absent;
    return exists(path, absent) ? path : Path(path.string().substr(0, path.string().rfind(':')));
}

/// FILE:VARIABLE names a variable that serves for all. An empty path gives no sources.
inline PerEntry open_per_entry(const State& state, const Path& path) {
    const Path file = file_of(path);
    return {path.empty() ? Sources() : open_stack(state, {file}, Axis::other),
            file == path ? "" : path.string().substr(file.string().size() + 1)};
}

inline Values read_states(const State& state, const Path& path) {
    return states_in(state, open_stack(state, {path}, Axis::time));
}

inline Values read_increments(const State& state, const Path& path) {
    return increments_in(state, open_stack(state, {path}, Axis::member));
}

/// A single output, which no other is compared with.
inline Records read_forecast(const State& state, const std::vector<Path>& paths,
                             bool last_only = false) {
    return Forecasts(state).read(open_stack(state, paths, Axis::time), last_only);
}

} // namespace wingbeat::io
