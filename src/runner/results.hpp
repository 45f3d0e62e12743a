// The files that a run leaves, and their keeping in the work directory.
#pragma once

#include "formats/format.hpp"

namespace wingbeat::io {

using Paths = std::vector<Path>;

/// The file itself, or all files below a directory. Here and below, 9 sorts before 10.
Paths files_at(const Path& path);

/// The files at each match of a shell pattern in `directory`.
Paths files_matching(const Path& directory, const std::string& pattern);

/// The results of one program, each named by its run and by the values that went in.
class KeptResults {
  public:
    explicit KeptResults(const Path& directory);

    [[nodiscard]] Path name_for(std::size_t run, std::span<const double> input,
                                const std::string& extension) const;

    /// What an earlier process kept for the same input under another number, or empty.
    [[nodiscard]] Path same_input_as(const Path& name) const;

    /// Moves the files there, or copies those that are links. They appear whole or not at all.
    static void keep(const Paths& files, const Path& name);

  private:
    Path directory_;
    std::map<std::string, Path> earlier_; ///< By the part of the name after the number.
};

} // namespace wingbeat::io
