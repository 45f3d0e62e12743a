// Options from a file: lines of `name = value`, as in TOML. Quotes may be left out.
#pragma once

#include "cli/parser.hpp"

namespace wingbeat::cli {

/// The command line, followed by those options in the file of its --config that it does not
/// override. Lines under [NAME] count only for the command of that name.
Names with_config(Names words, const std::string& command, const Parser& parser);

} // namespace wingbeat::cli
