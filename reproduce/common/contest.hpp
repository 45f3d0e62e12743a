// Growth reached against forecasts spent. Every budget includes the control and one final forecast
// that measures the growth.
#pragma once

#include "common/testbed.hpp"

#include <array>

namespace wingbeat::reproduce {

constexpr std::array<std::size_t, 6> budgets{8, 16, 32, 64, 85, 128};

/// Method -> its growth at each budget, in one state.
using Standings = std::map<std::string, arma::vec>;

arma::vec at_each_budget(const std::function<double(std::size_t runs)>& growth);

/// The methods that need only the problem: random, bap_random, local and auto.
Standings from_scratch(const Problem& problem, std::uint64_t seed);

/// Adds the mean share of the log growth of "best", which `play` gives beside the methods.
void add_shares(Table& table, const std::string& problem, std::size_t window,
                const Settings& settings, const std::function<Standings(std::size_t state)>& play);

Table contest_table(const Settings& settings, const std::string& best);

} // namespace wingbeat::reproduce
