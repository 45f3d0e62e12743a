#pragma once

#include "cli/parser.hpp"

#include <memory>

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

} // namespace wingbeat::cli
