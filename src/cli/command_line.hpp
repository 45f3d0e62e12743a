// CLI11 reads the command line, and only command_line.cpp includes it.
#pragma once

#include "cli/commands.hpp"

namespace wingbeat::cli {

/// Reads the options of the command that `words` name. Null if help or the version was asked for,
/// which is then printed unless `quiet`.
std::shared_ptr<Command> parse(const std::vector<CommandEntry>& commands, Names words, bool quiet);

} // namespace wingbeat::cli
