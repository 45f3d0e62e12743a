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
};

std::unique_ptr<Command> perturb_command();
std::unique_ptr<Command> ensemble_command();
std::unique_ptr<Command> forecast_command();

} // namespace wingbeat::cli
