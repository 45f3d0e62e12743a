// Each forecast runs in a directory of its own, in which relative paths still lead where the user
// meant.
#pragma once

#include "formats/whole_file.hpp"

namespace wingbeat::io {

/// Creates `prefix` plus six random letters.
Path unique_directory(const Path& prefix);

/// Builds an image of the current directory under `root`, and returns it. Small files are copied,
/// so that a model's scratch files stay its own. The rest, and all that `command` names, is linked.
Path mirror_current_directory(const Path& root, const std::string& command);

/// Turns {in} and {out} into shell variables, quoted to suit their place in the command.
/// Throws if one is missing.
std::string with_file_variables(const std::string& command);

} // namespace wingbeat::io
