// A twin experiment: the model makes a truth, and a filter that sees it with noise makes analyses.
#pragma once

#include "beyond/ensembles/filter.hpp"
#include "wingbeat/problem.hpp"

namespace wingbeat::reproduce {

constexpr std::size_t filter_members = 40;

struct Twin {
    std::string name;
    std::function<Model(std::size_t steps)> model{};
    std::function<void(arma::vec& state, std::size_t steps)> advance_plainly{};
    arma::vec weights; ///< Of the norm, in which forecasts are also scored.
    Grid grid;

    /// A truth and the filter's first members, as the first and the further columns.
    std::function<arma::mat(const internal::RandomStream&)> start;
    std::vector<Observation> observations{};
    std::size_t interval; ///< Steps between observations.
    std::size_t cycles;   ///< Before a forecast is made.
    double inflation;

    /// Of the noise that is drawn or chosen from the error alone, in grid points.
    double correlation = 0;
    /// If given, searches use it in place of records.
    std::function<StandIn(const arma::vec& state, std::size_t steps)> stand_in{};
    double step_time = 0.01;
    std::vector<std::size_t> leads{0, 20, 40, 80, 120, 160, 200}; ///< In steps.
};

/// K = 40, all observed every 0.05 with unit error: the set-up of Sakov and Oke (2008).
Twin lorenz_twin();
/// Waves from three drops of unknown place, height and age, with gauges of the water level.
Twin water_twin();

/// One column per cycle, oldest first.
struct Analyses {
    arma::mat truth;
    arma::mat mean;
    arma::mat error;   ///< The filter's own estimate: its standard deviations.
    arma::mat members; ///< Those of the last cycle only.
};

Analyses run_filter(const Twin& twin, std::uint64_t seed);

} // namespace wingbeat::reproduce
