// A model with its norm, amplitude and reference trajectory. docs/reproduction.md gives the reasons
// for each choice.
#pragma once

#include "common/settings.hpp"
#include "models/lorenz96/lorenz96.hpp"
#include "models/shallow_water/shallow_water.hpp"
#include "wingbeat/wingbeat.hpp"

namespace wingbeat::reproduce {

constexpr double time_step = 0.01;
constexpr std::size_t paper_window = 20; ///< In steps.
constexpr std::size_t long_window = 100;
constexpr std::size_t spin_up = 1500;
constexpr double lorenz_amplitude = 0.015;
constexpr double water_amplitude = 0.035;

/// What the paper's "random initial vectors" are.
enum class RandomStart {
    perturbed_states, ///< The state plus noise of the amplitude, so the first is nearly the state.
    uniform,
    gaussian,
};

struct Testbed {
    std::string name;
    std::function<Model(std::size_t steps)> model{};
    double amplitude;
    Norm norm{};
    Grid grid{};
    std::function<Model(const arma::vec& state, std::size_t steps)> adjoint{};

    arma::mat trajectory{}; ///< One column per step, from the plain kernel.
    Counts steps{};         ///< Of the sampled states.

    Hessenberg hessenberg = Hessenberg::rectangular;
    RandomStart random_start = RandomStart::perturbed_states;
    std::size_t first_scored_step = 1; ///< REGI covers the `paper_window` steps after this one.
    std::size_t chord_offset = 0;      ///< The steps from the end of the first chord to the state.

    [[nodiscard]] Problem problem(std::size_t state, std::size_t window = paper_window) const;
    [[nodiscard]] Problem problem_with_adjoint(std::size_t state,
                                               std::size_t window = paper_window) const;
    /// The model also writes 20 records, or 10 in the paper's window.
    [[nodiscard]] Problem problem_with_records(std::size_t state, std::size_t window) const;

    /// Start blocks, in the coordinates of the norm.
    [[nodiscard]] arma::mat chords(std::size_t state, std::size_t count) const;
    [[nodiscard]] arma::mat random_block(std::size_t state, std::size_t count,
                                         std::uint64_t seed) const;

    /// Between the forecasts of the state and of each perturbed state (a column), at each lead.
    [[nodiscard]] arma::mat distances(std::size_t state, const arma::mat& directions,
                                      const Counts& leads) const;
};

/// The defaults are those that fit the paper's Table 2.
struct Basin {
    std::vector<models::Drop> drops{{}, {.x = 9, .y = 2}, {.x = 10, .y = 10}};
    std::size_t span = 8500; ///< The steps after the spin-up, over which the states are spread.
    std::size_t side = 21;   ///< Interior points.
};

Testbed lorenz_testbed(const Settings& settings, std::size_t size = 50);
Testbed water_testbed(const Settings& settings, models::Setup setup, const Basin& basin);
/// The physical set-up has the one drop of the built-in model.
Testbed water_testbed(const Settings& settings, models::Setup setup);

/// The cells of the paper's tables.
Settings table1_settings();
Settings table2_settings();
/// Those of Table 1 or 2, with the given seed and threads. Table 1 gets five times the states.
Settings paper_settings(int table, const Settings& given);

/// The library's sign convention: the largest entry is positive.
arma::vec with_positive_peak(const arma::vec& vector);

/// A seed of its own for each state and task, so that no result depends on the order of the work.
std::uint64_t seed_for(const Settings& settings, std::size_t state, std::size_t task = 0);

/// For work that frees and takes the same large matrices again and again. Page faults would cost
/// much of its time, and serialise its threads.
void keep_freed_memory();

/// Spreads the states over the threads and shows progress. Returns each state's values as a row.
arma::mat over_states(const Settings& settings, const std::string& label,
                      const std::function<arma::vec(std::size_t state)>& work);

} // namespace wingbeat::reproduce
