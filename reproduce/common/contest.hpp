// Growth reached against forecasts spent. Every budget includes the control and one final forecast
// that measures the growth.
#pragma once

#include "common/testbed.hpp"

namespace wingbeat::reproduce {

struct Entry {
    std::string method;
    std::size_t runs;
    std::size_t block = 0; ///< Of entries that differ only in this, the table shows the best.
    double goal = 0;       ///< The share that it promises, if any.

    friend bool operator<(const Entry& left, const Entry& right) {
        return std::tie(left.method, left.runs, left.block) <
               std::tie(right.method, right.runs, right.block);
    }
};

/// The growth of each entry in one state. An entry may be missing in some states.
using Growths = std::map<Entry, double>;

struct Round {
    double best; ///< The yardstick's growth.
    Growths growths;
};

/// From wingbeat::perturb, with no option but the method and the budget.
double growth_by(Method method, const Problem& problem, std::size_t runs, std::uint64_t seed);

/// arnoldi, local and auto, which get forecasts only, and adjoint.
Growths our_methods(const Problem& problem, const Counts& budgets, std::uint64_t seed);

/// Adds each entry's mean log growth over the yardstick's. From 16 runs on, the goal of auto is to
/// be within 0.1 of the better of local and arnoldi, and within two standard errors of every
/// smaller budget.
void add_shares(Table& table, const std::string& problem, std::size_t window,
                const Settings& settings, const std::function<Round(std::size_t state)>& play);

Table contest_table(const Settings& settings, const std::string& best);

} // namespace wingbeat::reproduce
