// How well one of our tables fits the paper's.
#pragma once

#include "common/table.hpp"

namespace wingbeat::reproduce {

constexpr double table1_rms_limit = 0.035;
constexpr double table2_rms_limit = 0.07;
constexpr double table3_limit = 0.012;

/// Over the paper's cells. A missing cell or a NaN makes both figures NaN.
struct Fit {
    double rms = 0;
    double largest = 0;
};

/// The paper's last column holds its values, and the others name a cell.
Fit fit_of(const Table& ours, const std::string& column, const Table& paper);

} // namespace wingbeat::reproduce
