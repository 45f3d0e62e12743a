#pragma once

#include "formats/whole_file.hpp"

namespace wingbeat::io {

/// Replaces {in} and {out}. Plain paths go in as they are, which also serves here-documents and
/// second shells. Others go in as $WINGBEAT_IN and $WINGBEAT_OUT, quoted to suit their place.
std::string with_files(const std::string& command, const Path& input, const Path& output);

} // namespace wingbeat::io
