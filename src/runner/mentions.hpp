// A guess at the files that a command will touch. It only decides what is copied first.
#pragma once

#include "formats/whole_file.hpp"

#include <set>

namespace wingbeat::io {

/// The relative paths in the command, in the text files that it names, and in those of the current
/// directory, such as scripts and namelists. They are normal, and need not exist.
std::set<Path> mentioned_paths(const std::string& command);

} // namespace wingbeat::io
