// The plan of a run's own mirror of the user's files. Each path stands in the mirror where it
// stands in the file system, so relative paths and symbolic links lead where the user meant.
#pragma once

#include "runner/program_options.hpp"

namespace wingbeat::io {

struct CopyPlan {
    enum class Kind {
        directory, ///< A real one, with the entries that the plan gives it.
        copy,
        link,  ///< To the user's own file or directory.
        alias, ///< The user's symbolic link, which leads to `target` in the mirror.
    };
    struct Entry {
        Kind kind = Kind::link;
        Path target{};
    };

    Path current; ///< The current directory.
    /// Each directory's entries by name. Directories are absolute and free of symbolic links.
    std::map<Path, std::map<std::string, Entry>> directories;
    /// Files that were too large to copy, so that a run could write to them through a link.
    std::vector<Path> too_large;
};

/// `state` lists the files that no run may reach through a link. `room` is the number of bytes that
/// further copies may take.
CopyPlan plan_copies(const ProgramOptions& options, const std::set<Path>& mentions,
                     const std::vector<Path>& state, std::uintmax_t room);

} // namespace wingbeat::io
