// From options and files to the library's terms.
#pragma once

#include "cli/parser.hpp"
#include "fields/request.hpp"
#include "formats/companions.hpp"

namespace wingbeat::cli {

inline std::span<const double> span_of(const arma::mat& matrix) {
    return {matrix.memptr(), matrix.n_elem};
}

void warn(const std::string& text);

/// Rejects an output that cannot be written, or that is one of `inputs`.
void check_output(const Path& output, const std::vector<Path>& inputs);

/// Declares --variables and the other options that choose among a state's values.
void declare_selection(Parser& parser, io::Selection& selection, const std::string& variables_help);

/// An option that hands each NAME=TEXT of a list to `set`.
Option& declare_pairs(Parser& parser, std::string name, const std::string& form, std::string help,
                      const std::function<void(const std::string&, const std::string&)>& set);

/// An option that takes a list of NAME=X, or X for the whole state.
Option& declare_assignments(Parser& parser, std::string name, io::Assignments& values,
                            std::string form, std::string help);

/// One column per vector.
arma::mat increments_in(const Path& path, const io::StateFile& state);

} // namespace wingbeat::cli
