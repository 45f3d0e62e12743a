// From options and files to the library's terms.
#pragma once

#include "cli/parser.hpp"
#include "fields/request.hpp"
#include "formats/companions.hpp"
#include "models/built_in.hpp"

namespace wingbeat::cli {

inline std::span<const double> span_of(const arma::mat& matrix) {
    return {matrix.memptr(), matrix.n_elem};
}

/// Rejects an output that cannot be written, or that is one of `inputs`.
void check_output(const Path& output, const std::vector<Path>& inputs);

/// Declares --variables and the other options that choose among a state's values.
void declare_selection(Parser& parser, Selection& selection, const std::string& variables_help);

/// An option that hands each NAME=TEXT of a list to `set`.
Option& declare_pairs(Parser& parser, Parser::Text name, Parser::Text form, Parser::Text help,
                      const std::function<void(const std::string&, const std::string&)>& set);

/// An option that takes a list of NAME=X, or X for the whole state.
Option& declare_assignments(Parser& parser, Parser::Text name, Assignments& values,
                            Parser::Text form, Parser::Text help);

/// Returns --model.
Option& declare_built_in(Parser& parser, models::Choice& choice);

/// Lets the built-in model, if one is chosen, say what is read from this file.
void select_for(const models::Choice& choice, const Path& path, Selection& selection);

/// NAME=X, or X for the whole state.
Assignment assignment_in(const std::string& text, double (*number_in)(const std::string&));

} // namespace wingbeat::cli
