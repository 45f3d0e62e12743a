// The two checks of `make reproduce`: against our stored tables, and against the paper's.
#pragma once

#include "common/table.hpp"

namespace wingbeat::reproduce {

constexpr double cell_tolerance = 0.002;
/// Ratios of measured times may be this many times larger or smaller than the stored ones.
constexpr double time_band = 8;

enum class Outcome { passed, failed, not_applicable };

struct Finding {
    Outcome outcome;
    std::string summary;
};

Finding against_reference(const Table& fresh, const Table& reference);

/// `name` is l96_regi, swm_regi or swm_cost. The limits are stated for the reference's number of
/// states, or more, and for any seed.
Finding against_paper(const std::string& name, const Table& fresh, const Table& paper,
                      const Table& reference);

/// For a table with a column `met`.
Finding against_goals(const Table& fresh);

} // namespace wingbeat::reproduce
