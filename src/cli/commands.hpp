#pragma once

#include "cli/parser.hpp"

namespace wingbeat::cli {

class Command {
  public:
    virtual ~Command() = default;
    virtual void declare(Parser& parser) = 0;
    virtual void run() = 0;

    Names option_warnings; ///< Given while the options were read, and already shown.
};

struct CommandEntry {
    std::string name;
    std::string purpose;
    std::shared_ptr<Command> command;
    /// A further form of the command before it, which any of these options selects.
    Names selected_by{};
};

std::unique_ptr<Command> perturb_command();
std::unique_ptr<Command> ensemble_command();
std::unique_ptr<Command> chosen_ensemble_command();
std::unique_ptr<Command> sensitivity_command();
std::unique_ptr<Command> forecast_command();

/// Reads the options of the command that `words` name. Null if help or the version was asked for,
/// which is then printed unless `quiet`.
std::shared_ptr<Command> parse(const std::vector<CommandEntry>& commands, Names words, bool quiet);

std::string help_of(const std::vector<CommandEntry>& commands);

/// Explains the common options, and names the others by group. With `all`, explains each.
std::string help_of(const CommandEntry& command, const Parser& parser, bool all);

} // namespace wingbeat::cli
