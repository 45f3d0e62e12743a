// Each of a state's variables in other sources, at several times or in several members.
#pragma once

#include "fields/counterparts.hpp"
#include "fields/time.hpp"

namespace wingbeat::fields {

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

/// Why the records are not states in a row, if they are not.
std::string unequal_counts(const std::vector<Series>& all);

/// The last `count` records of each series, as states in a row. A series without any gives zeros.
Values read_last(const std::vector<Series>& all, std::size_t count, const State& state,
                 Measure measure);

} // namespace wingbeat::fields
