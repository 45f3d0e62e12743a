// Finds a state's variables in other sources, and reads them in the state's layout and units.
#pragma once

#include "fields/companions.hpp"
#include "fields/matching.hpp"
#include "fields/time.hpp"

namespace wingbeat::fields {

/// A variable of a source, or one record of it.
struct Counterpart {
    Source* source;
    const Variable* variable;
    Slice slice{};

    /// Throws std::invalid_argument, naming the source and the cause.
    [[nodiscard]] Values read_as(const Variable& wanted, Measure measure, Fit fit) const;
};

/// Whether they hold the state as plain arrays, and none that is named after one of its files.
bool holds_as_one_array(const Sources& sources, const State& state);

/// At most one in each source: by name, else by the name without groups, else by standard name.
/// `wanted` is one of `catalogue`, or has no dimensions.
std::vector<Counterpart> counterparts(const Sources& sources, const Variables& catalogue,
                                      const Variable& wanted);

/// Split into its times or members, if it has such a dimension beyond those of `wanted`.
std::vector<Counterpart> unstacked(const Counterpart& whole, const Variable& wanted, Axis stack);

/// One of a state's variables in other sources, at several times or in several members.
struct Series {
    Variable wanted;
    std::vector<Counterpart> records{}; ///< None if the sources lack it.
    Clock clock{};                      ///< Without times unless the sources give them.
};

/// Times come in their order. `other_names` are those that the sources have for some variables.
std::vector<Series> series_in(const Sources& sources, const State& state, Axis stack,
                              const Renaming& other_names = {});

/// Throws unless the sources hold each variable.
void require_all(const std::vector<Series>& all, const Sources& sources,
                 const std::string& advice = "");

/// All of them, which must be equally many, as states in a row.
Values read_all(const std::vector<Series>& all, const State& state, const Sources& sources,
                Measure measure);

/// Why the records are not states in a row, if they are not.
std::string unequal_counts(const std::vector<Series>& all);

/// The last `count` records of each series, as states in a row. A series without any gives zeros.
Values read_last(const std::vector<Series>& all, std::size_t count, const State& state,
                 Measure measure);

/// Those that a plain array holds one after another, if its attribute `variables` lists them.
Names variables_listed_in(const Source& array);
/// The text of that attribute: one line of plain ASCII.
std::string list_of_variables(const Names& names);

} // namespace wingbeat::fields
