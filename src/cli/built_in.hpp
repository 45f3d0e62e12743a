// Lorenz-96 and shallow water, fitted to a state file.
#pragma once

#include "cli/arguments.hpp"
#include "formats/state_file.hpp"
#include "wingbeat/problem.hpp"

namespace wingbeat::cli {

/// Sets the model, its own norm and its grid.
Problem built_in_problem(const BuiltInArguments& given, const io::StateFile& state,
                         std::size_t threads);

/// The same on every machine. `size` = 0 means the default.
io::Dataset spun_up_state(const BuiltInArguments& given, std::size_t size, std::uint64_t seed);

/// The variables to read from this file: those given, or h, hu and hv for shallow water.
Names variables_for(const BuiltInArguments& given, const Path& path, const Names& variables);

} // namespace wingbeat::cli
