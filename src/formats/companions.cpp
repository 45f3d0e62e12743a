#include "formats/companions.hpp"

namespace wingbeat::io {

Sources open_stack(const State& state, const std::vector<Path>& paths, Axis stack) {
    return open_all(paths, Expected{state.shape(), stack});
}

PerEntry open_per_entry(const State& state, const Path& path) {
    const Path file = file_of(path);
    return {path.empty() ? Sources() : open_stack(state, {file}, Axis::other),
            file == path ? "" : path.string().substr(file.string().size() + 1)};
}

Path file_of(const Path& path) {
    const std::size_t colon = path.string().rfind(':');
    std::error_code absent;
    return colon == std::string::npos || exists(path, absent)
               ? path
               : Path(path.string().substr(0, colon));
}

} // namespace wingbeat::io
