#include "common/fit.hpp"

#include <algorithm>
#include <cmath>

namespace wingbeat::reproduce {

Table paper_regi(int table, const Path& stored) {
    return Table::read(stored / "paper" / (table == 1 ? "l96_regi.csv" : "swm_regi.csv"));
}

double difference(const Table& ours, const std::string& column, const Table& paper,
                  const Row& row) {
    const Row key = key_of(row, {paper.columns.begin(), paper.columns.end() - 1});
    return ours.lookup(key, column) - paper.lookup(key, paper.columns.back());
}

double printed(const Row& row, const Table& paper) {
    return paper.lookup(key_of(row, {paper.columns.begin(), paper.columns.end() - 1}),
                        paper.columns.back());
}

std::vector<double> time_factors(const Table& cost, const Table& paper) {
    std::vector<double> factors;
    for (const Row& row : cost.rows) {
        if (const double theirs = printed(row, paper); !std::isnan(theirs)) {
            factors.push_back(row.number("relative_time") / theirs);
        }
    }
    return factors;
}

Fit fit_of(const Table& ours, const std::string& column, const Table& paper) {
    Fit fit{.cells = paper.rows.size()};
    for (const Row& row : paper.rows) {
        const double excess = difference(ours, column, paper, row);
        if (std::isnan(excess)) {
            return {fit.cells, NAN, NAN, NAN};
        }
        fit.rms += excess * excess / static_cast<double>(fit.cells);
        fit.mean += excess / static_cast<double>(fit.cells);
        fit.largest = std::max(fit.largest, std::abs(excess));
        fit.above += excess > 0 ? 1 : 0;
    }
    fit.rms = std::sqrt(fit.rms);
    return fit;
}

Table half_of(const Table& paper, Half half) {
    return paper.filtered([&](const Row& row) {
        std::ptrdiff_t places = 0;
        for (const char* column : {"start", "block", "iterations"}) {
            const std::vector<std::string> values = paper.distinct(column);
            places += std::ranges::find(values, row.text(column)) - values.begin();
        }
        return (places % 2 == 0) == (half == Half::chosen_on);
    });
}

Table chord_gains(const Table& regi) {
    const Table random = regi.where({{"start", "random"}});
    Table gains{{"block", "iterations", "gain"}};
    for (const Row& row : regi.where({{"start", "chord"}}).rows) {
        gains.add(row.text("block"), row.text("iterations"),
                  row.number("regi") - random.lookup(key_of(row, {"block", "iterations"}), "regi"));
    }
    return gains;
}

double joint_error(const Table& ours, const Row& row) {
    constexpr double paper_states = 100;
    constexpr double rounding_variance = 0.01 * 0.01 / 12;
    const double states = ours.settings().number("states");
    return std::sqrt(std::pow(row.number("stderr"), 2) * (1 + states / paper_states) +
                     rounding_variance);
}

} // namespace wingbeat::reproduce
