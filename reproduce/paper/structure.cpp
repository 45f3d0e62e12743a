// The data of the two pictures that show single states: the spatial structure, and the chord
// sketch.
#include "common/sweep.hpp"
#include "wingbeat/support/blas_threads.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;

namespace {

/// Of the middle one of three states.
Table spatial_structure(const Settings& settings) {
    constexpr std::size_t state = 1;
    const Testbed testbed = water_testbed(settings, models::Setup::paper);
    const arma::vec best = eim_vector(testbed.problem(state));
    const std::size_t side = testbed.grid.axes.back().length;

    Table table = settings.table("Unit vectors in the coordinates of the norm, at step " +
                                     std::to_string(testbed.steps[state]),
                                 {"vector", "y", "x", "h", "u", "v"});
    for (const auto& [name, vector] :
         {std::pair("eim", best), std::pair("4x10", chord_vector(testbed, state, 4, 10)),
          std::pair("20x50", chord_vector(testbed, state, 20, 50))}) {
        const arma::mat fields = arma::reshape(with_positive_peak(vector), side * side, 3);
        for (std::size_t point = 0; point < side * side; ++point) {
            table.add(name, point / side, point % side, fields(point, 0), fields(point, 1),
                      fields(point, 2));
        }
    }
    return table;
}

Table recent_trajectory(const Settings& settings) {
    const Testbed testbed = lorenz_testbed(settings);
    Table table = settings.table("Two variables of Lorenz-96 before a state",
                                 {"steps_before", "first", "second"});
    for (std::size_t before = 0; before <= 36; ++before) {
        const arma::vec point = testbed.trajectory.col(testbed.steps.front() - before);
        table.add(before, point(0), point(1));
    }
    return table;
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {}, [](Settings settings) {
        internal::use_one_blas_thread();
        settings.states = 3;
        spatial_structure(settings).write(settings.output / "structure.csv");
        recent_trajectory(settings).write(settings.output / "trajectory.csv");
        return 0;
    });
}
