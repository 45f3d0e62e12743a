// The ensemble experiment on the built-in atmosphere, at T21. docs/ensembles.md has the set-up.
#include "beyond/ensembles/noise.hpp"
#include "beyond/ensembles/trial.hpp"
#include "models/atmosphere/atmosphere.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;
namespace dry = models::atmosphere;

namespace {

constexpr double step = 0.6 * dry::hour;

/// The members differ from the truth by a part of the weather's change over a day.
arma::mat first_states(const dry::Atmosphere& air, const internal::RandomStream& stream) {
    arma::mat days(air.size(), filter_members + 2);
    days.col(0) = air.spun_up(120 * dry::day, stream.bits(0));
    for (arma::uword day = 1; day < days.n_cols; ++day) {
        days.col(day) = air.model(dry::day)(days.col(day - 1));
    }
    return arma::mat(0.3 * arma::diff(days, 1, 1)).each_col() + days.tail_cols(1);
}

/// In every fourth column along each axis: both winds aloft, the temperature lower down, and the
/// surface pressure. The taper is that of the gauges in shallow water.
std::vector<Observation> soundings(const Grid& grid) {
    constexpr double reach = 8;
    const std::size_t levels = grid.axes[0].length;
    const std::size_t rows = grid.axes[1].length;
    const std::size_t columns = grid.axes[2].length;
    const std::array<std::pair<std::size_t, double>, 4> layers_and_errors{
        {{2, 1.0}, {levels + 2, 1.0}, {2 * levels + 5, 1.0}, {3 * levels, 100.0}}};
    std::vector<Observation> observations;
    for (std::size_t row = 2; row < rows; row += 4) {
        for (std::size_t column = 0; column < columns; column += 4) {
            const auto squares = [&](std::size_t axis, std::size_t from) {
                return arma::vec(
                    arma::square(distances_along(grid.axes[axis], grid.axes[axis].length,
                                                 static_cast<double>(from)) /
                                 reach));
            };
            const arma::vec bump = arma::clamp(1 - arma::repmat(squares(2, column), rows, 1) -
                                                   arma::repelem(squares(1, row), columns, 1),
                                               0, 1);
            for (const auto& [layer, error] : layers_and_errors) {
                observations.push_back(
                    {(layer * rows + row) * columns + column, error,
                     arma::repmat(arma::square(bump) % bump, 3 * levels + 1, 1)});
            }
        }
    }
    return observations;
}

Twin atmosphere_twin() {
    const dry::Atmosphere air({.truncation = 21});
    const auto model = [air](std::size_t steps) {
        return air.model(step * static_cast<double>(steps));
    };
    return {
        .name = "atmosphere",
        .model = model,
        .advance_plainly = [model](arma::vec& state,
                                   std::size_t steps) { state = model(steps)(state); },
        .weights = air.energy_norm().weights,
        .grid = air.grid(),
        .start = [air](const internal::RandomStream& stream) { return first_states(air, stream); },
        .observations = soundings(air.grid()),
        .interval = 20,
        .cycles = 8,
        .inflation = 1.1,
        .correlation = 2,
        .stand_in =
            [air](const arma::vec& state, std::size_t steps) {
                return air.linearisation(state, step * static_cast<double>(steps));
            },
        .step_time = step / dry::day,
        .leads = {0, 40, 80}};
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {.states = 6}, [](const Settings& settings) {
        Table table = ensemble_table(settings);
        // Another CPU rounds the spin-up differently, and so gets other weather.
        table.comments.emplace_back("tolerance: 0.15");
        add_twin(table, atmosphere_twin(), settings, settings.states);
        table.write(settings.output / "atmosphere_ensembles.csv");
        return 0;
    });
}
