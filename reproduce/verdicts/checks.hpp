// The checks of `make reproduce`: against our stored tables, the paper's, and a table's goals.
// A stored table may say how it is checked, in comments such as these:
//
//     keys: model,lead        the columns that name a row, if they are not the usual ones
//     tolerance: 0.01         for all its cells; a column `tolerance` gives one for each row
//     goal: error lower       the column that `met` is about, if not `share higher`
#pragma once

#include "common/table.hpp"

namespace wingbeat::reproduce {

constexpr double cell_tolerance = 0.002;
/// The method learned picks its terms from fits in single precision, which another CPU rounds
/// differently. This is for rows whose method has "learned" or "records" in its name.
constexpr double learned_tolerance = 0.03;
/// Ratios of measured times may be this many times larger or smaller than the stored ones.
constexpr double time_band = 8;

enum class Outcome { passed, failed, not_applicable };

struct Finding {
    Outcome outcome;
    std::string summary;
};

/// A part of a table (Settings::part) may lack rows.
Finding against_reference(const Table& fresh, const Table& reference);

/// `name` is l96_regi, swm_regi or swm_cost. The limits are stated for the reference's number of
/// states, or more, and for any seed.
Finding against_paper(const std::string& name, const Table& fresh, const Table& paper,
                      const Table& reference);

/// For a table with a column `met`. A goal that the reference meets has to be met. For one that it
/// misses, the stored figure is the bar: ours may be worse by the cell's tolerance at most.
Finding against_goals(const Table& fresh, const Table& reference);

} // namespace wingbeat::reproduce
