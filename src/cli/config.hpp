// Options from a TOML file. A line that is not TOML, as one without its quotes, is read as text.
#pragma once

#include "cli/parser.hpp"

namespace wingbeat::cli {

/// The command line, followed by those options in the file of its --config that it does not
/// override. A section named after one of the `commands` counts only for that one.
Names with_config(Names words, Parser& parser, const std::string& command, const Names& commands,
                  Names& warnings);

} // namespace wingbeat::cli
