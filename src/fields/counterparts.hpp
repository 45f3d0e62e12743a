// Finds a state's variables in other sources, and reads them in the state's layout and units.
#pragma once

#include "fields/companions.hpp"
#include "fields/matching.hpp"

namespace wingbeat::fields {

/// A variable of a source, or one record of it.
struct Counterpart {
    Source* source;
    const Variable* variable;
    Slice slice{};

    /// Throws std::invalid_argument, naming the source and the cause.
    [[nodiscard]] Values read_as(const Variable& wanted, Measure measure, Fit fit) const;
};

/// The state's variables or, if the sources hold it as a plain array, one for all of it.
std::vector<Variable> wanted_from(const Sources& sources, const State& state);

/// At most one in each source: by name, else by the name without groups, else by standard name.
/// `wanted` is one of `catalogue`, or has no dimensions.
std::vector<Counterpart> counterparts(const Sources& sources,
                                      const std::vector<Variable>& catalogue,
                                      const Variable& wanted);

/// Split into its times or members, if it has such a dimension beyond those of `wanted`.
std::vector<Counterpart> unstacked(const Counterpart& whole, const Variable& wanted, Axis stack);

/// Those that a plain array holds one after another, if its attribute `variables` lists them.
Names variables_listed_in(const Source& array);
/// The text of that attribute: one line of plain ASCII.
std::string list_of_variables(const Names& names);

} // namespace wingbeat::fields
