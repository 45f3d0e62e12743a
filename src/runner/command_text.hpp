#pragma once

#include "formats/format.hpp"

namespace wingbeat::io {

/// A guess at the files that a command will touch: the relative paths in it, in the text files that
/// it names, and in those of the current directory. They are normal, and need not exist.
std::set<Path> mentioned_paths(const std::string& command);

/// Replaces {in} and {out}. Plain paths go in as they are, which also serves here-documents and
/// second shells. Others go in as $WINGBEAT_IN and $WINGBEAT_OUT, quoted to suit their place.
std::string with_files(const std::string& command, const Path& input, const Path& output);

} // namespace wingbeat::io
