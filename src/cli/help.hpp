#pragma once

#include "cli/commands.hpp"

namespace wingbeat::cli {

std::string help_of(const std::vector<CommandEntry>& commands);

/// Explains the common options, and names the others by group. With `all`, explains each.
std::string help_of(const CommandEntry& command, const Parser& parser, bool all);

} // namespace wingbeat::cli
