// From options and files to the library's terms.
#pragma once

#include "cli/arguments.hpp"
#include "formats/state_file.hpp"
#include "wingbeat/problem.hpp"

namespace wingbeat::cli {

void warn(const std::string& text);

/// Rejects an output that cannot be written, or that is one of `inputs`.
void check_output(const Path& output, const std::vector<Path>& inputs);

/// Reads NAME=X, or X for the whole state, and calls `set` on each entry that it covers.
void for_each_assigned(const io::StateFile& state, const std::string& option,
                       const Names& assignments,
                       const std::function<void(std::size_t entry, double value)>& set);

/// Whether an option replaces a built-in model's own norm.
bool sets_weights(const NormArguments& given);

/// Fill values get the weight 0. Empty if all weights are 1.
arma::vec weights_of(const NormArguments& given, const io::StateFile& state);
arma::vec target_of(const NormArguments& given, const io::StateFile& state);

Grid grid_of(const io::StateFile& state, const Names& periodic);

/// One column per vector.
arma::mat increments_in(const Path& path, const io::StateFile& state);

} // namespace wingbeat::cli
