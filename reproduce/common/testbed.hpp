// A model with its norm, amplitude and reference trajectory. docs/reproduction.md gives the reasons
// for each choice.
#pragma once

#include "common/settings.hpp"
#include "models/lorenz96.hpp"
#include "models/shallow_water.hpp"
#include "wingbeat/wingbeat.hpp"

namespace wingbeat::reproduce {

constexpr double time_step = 0.01;
constexpr std::size_t paper_window = 20; ///< In steps.
constexpr std::size_t spin_up = 1500;
constexpr double lorenz_amplitude = 0.015;
constexpr double water_amplitude = 0.035;

struct Testbed {
    std::string name;
    std::function<Model(std::size_t steps)> model;
    double amplitude;
    Norm norm{};
    Grid grid{};

    arma::mat trajectory{}; ///< One column per step, from the plain kernel.
    Counts steps{};         ///< Of the sampled states.

    Hessenberg hessenberg = Hessenberg::rectangular;
    Distribution distribution = Distribution::uniform;
    std::size_t first_scored_step = 0;

    [[nodiscard]] Problem problem(std::size_t state, std::size_t window = paper_window) const;

    /// In the coordinates of the norm.
    [[nodiscard]] arma::mat chords(std::size_t state, std::size_t count) const;

    /// Between the forecasts of the state and of each perturbed state (a column), at each lead.
    [[nodiscard]] arma::mat distances(std::size_t state, const arma::mat& directions,
                                      const Counts& leads) const;
};

Testbed lorenz_testbed(const Settings& settings, std::size_t size = 50);
Testbed water_testbed(const Settings& settings, models::Setup setup, models::Drop drop = {});

/// The cells of the paper's tables.
Settings table1_settings();
Settings table2_settings();

/// A seed of its own for each state and task, so that no result depends on the order of the work.
std::uint64_t seed_for(const Settings& settings, std::size_t state, std::size_t task = 0);

/// Spreads the states over the threads and shows progress. Returns each state's values as a row.
arma::mat over_states(const Settings& settings, const std::string& label,
                      const std::function<arma::vec(std::size_t state)>& work);

} // namespace wingbeat::reproduce
