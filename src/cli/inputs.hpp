// From options and files to the library's terms.
#pragma once

#include "cli/parser.hpp"
#include "formats/state_file.hpp"
#include "wingbeat/problem.hpp"

namespace wingbeat::cli {

inline std::span<const double> span_of(const arma::mat& matrix) {
    return {matrix.memptr(), matrix.n_elem};
}

void warn(const std::string& text);

/// Rejects an output that cannot be written, or that is one of `inputs`.
void check_output(const Path& output, const std::vector<Path>& inputs);

/// Reads NAME=X, or X for the whole state, and calls `set` on each entry that it covers.
void for_each_assigned(const io::StateFile& state, const std::string& option,
                       const Names& assignments,
                       const std::function<void(std::size_t entry, double value)>& set);

/// Finite and not negative, and 0 where the state has a fill value.
arma::vec weights_in(const Path& path, const io::StateFile& state);
arma::vec errors_in(const Path& path, const io::StateFile& state);

/// `none` where no assignment gives one. Empty without assignments. A variable that is in the file
/// but is not perturbed needs no bound, and may be named all the same.
arma::vec bounds_of(const io::StateFile& state, const std::string& option, const Names& assignments,
                    double none);

/// For each entry, whether a model is handed it in single precision.
std::vector<bool> float32_of(const io::StateFile& state);

/// One column per vector.
arma::mat increments_in(const Path& path, const io::StateFile& state);

} // namespace wingbeat::cli
