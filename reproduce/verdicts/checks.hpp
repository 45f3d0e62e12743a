// The two checks of `make reproduce`: against our stored tables, and against the paper's.
#pragma once

#include "common/table.hpp"

namespace wingbeat::reproduce {

constexpr double cell_tolerance = 0.002;
/// The method learned picks its terms from fits in single precision, which another CPU rounds
/// differently. This is for rows whose method has "learned" or "records" in its name.
constexpr double learned_tolerance = 0.03;
/// Ratios of measured times may be this many times larger or smaller than the stored ones.
constexpr double time_band = 8;

enum class Outcome { passed, failed, missed, not_applicable };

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

/// For a table with a column `met`. It fails on a goal that the reference meets with the same
/// settings. Any other goal that is not met is Outcome::missed.
Finding against_goals(const Table& fresh, const Table& reference);

} // namespace wingbeat::reproduce
