#pragma once

#include "cli/parser.hpp"

namespace wingbeat::cli {

std::unique_ptr<Command> perturb_command();
std::unique_ptr<Command> ensemble_command();
std::unique_ptr<Command> forecast_command();

} // namespace wingbeat::cli
