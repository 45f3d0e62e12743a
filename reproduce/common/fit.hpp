// How well one of our tables fits the paper's.
#pragma once

#include "common/table.hpp"

namespace wingbeat::reproduce {

constexpr double table1_rms_limit = 0.03;
constexpr double table2_rms_limit = 0.04;
constexpr double table3_limit = 0.012;

/// Of ours minus the paper's, over the paper's cells. A missing cell or a NaN makes `rms`,
/// `largest` and `mean` NaN.
struct Fit {
    std::size_t cells = 0;
    double rms = 0;
    double largest = 0;
    double mean = 0;
    std::size_t above = 0;
};

/// Table 1 or 2 as printed.
Table paper_regi(int table, const Path& stored);

/// The paper's last column holds its values, and the others name a cell.
Fit fit_of(const Table& ours, const std::string& column, const Table& paper);
double difference(const Table& ours, const std::string& column, const Table& paper, const Row& row);
/// The paper's value in the cell of one of our rows; NaN if it prints none.
double printed(const Row& row, const Table& paper);

/// Our ratio of times over the paper's, in each cell of Table 3 that both have.
std::vector<double> time_factors(const Table& cost, const Table& paper);

/// The open choices were settled on the black squares of a chessboard laid over a table of REGI.
enum class Half { chosen_on, held_out };
Table half_of(const Table& paper, Half half);

/// REGI from chords minus that from random starts, in the columns block, iterations and gain.
Table chord_gains(const Table& regi);

/// The standard error of the difference between a row of our REGI and the paper's, which is a mean
/// over 100 states of its own, rounded to two decimals.
double joint_error(const Table& ours, const Row& row);

} // namespace wingbeat::reproduce
