#include "cli/built_in.hpp"

#include "models/lorenz96.hpp"
#include "models/shallow_water.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::cli {
namespace {

constexpr double default_spin_up = 15;

struct Stepping {
    std::size_t steps;
    double dt;
};

/// The step shrinks if it has to, to end on the time exactly.
Stepping stepping(double time, double dt) {
    const double steps = std::ceil(time / dt * (1 - 1e-12));
    internal::require(steps >= 1 && steps < 1e12, "--time {} would take {:g} steps of {}", time,
                      steps, dt);
    return {static_cast<std::size_t>(steps),
            std::abs(steps * dt - time) < 1e-9 * time ? dt : time / steps};
}

models::ShallowWater basin_of(const BuiltInArguments& given, const io::StateFile& state) {
    io::Shape shape = io::squeezed(state.shape());
    if (shape.size() == 1) {
        const auto side =
            static_cast<std::size_t>(std::sqrt(static_cast<double>(state.size()) / 3));
        shape = {3, side, side};
    } else if (shape.size() == 2) {
        shape = {3, shape[0] / 3, shape[1]};
    }
    const models::Setup setup = models::setup_named(given.setup);
    const std::size_t ring = setup == models::Setup::paper ? 2 : 0;
    internal::require(
        shape.size() == 3 && 3 * shape[1] * shape[2] == state.size() &&
            std::min(shape[1], shape[2]) > ring,
        "shallow-water needs h, hu and hv, of shape (3, ny, nx), but {} has the shape {}",
        state.path().string(), io::describe(state.shape()));
    for (std::size_t entry = 0; entry < state.size() / 3; ++entry) {
        if (state.data().values[entry] <= 0) {
            internal::reject("the depth must be positive, but {} has {} at {}",
                             state.path().string(), state.data().values[entry],
                             state.data().place_of(entry));
        }
    }
    return {setup, shape[2] - ring, shape[1] - ring};
}

} // namespace

Problem built_in_problem(const BuiltInArguments& given, const io::StateFile& state,
                         std::size_t threads) {
    internal::require(given.time.has_value(), "--model needs --time, the length of the window");
    internal::require(std::isfinite(given.forcing), "--forcing must be finite");
    const auto [steps, dt] = stepping(given.time.value_or(0), given.dt);
    for (std::size_t entry = 0; entry < state.size(); ++entry) {
        if (!std::isfinite(state.data().values[entry])) {
            internal::reject(
                "{} needs a number at every point, but {} has NaN, Inf or a fill value at {}",
                given.name, state.path().string(), state.data().place_of(entry));
        }
    }
    if (given.name == "lorenz96") {
        internal::require(
            io::squeezed(state.shape()).size() == 1 && state.size() > 3,
            "lorenz96 needs one row or column of more than 3 values, but {} has the shape {}",
            state.path().string(), io::describe(state.shape()));
        return {.model = models::Lorenz96{given.forcing, dt}.model(steps, threads),
                .grid = models::Lorenz96::grid(state.size())};
    }
    models::ShallowWater water = basin_of(given, state);
    water.dt = dt;
    return {
        .model = water.model(steps, threads), .norm = water.energy_norm(), .grid = water.grid()};
}

io::Dataset spun_up_state(const BuiltInArguments& given, std::size_t size, std::uint64_t seed) {
    const auto [steps, dt] = stepping(given.time.value_or(default_spin_up), given.dt);
    io::Dataset data;
    arma::vec state;
    if (given.name == "lorenz96") {
        const models::Lorenz96 lorenz{given.forcing, dt};
        state = lorenz.initial_state(io::checked_size({size > 0 ? size : 40}, "the state"), seed);
        lorenz.advance_plainly(state, steps);
        data.variables = {{"x", {state.n_elem}, {"k"}}};
    } else {
        models::ShallowWater water{.setup = models::setup_named(given.setup), .dt = dt};
        water.nx = water.ny = size > 0 ? size : water.nx;
        io::checked_size({3, water.ny, water.nx}, "the state");
        state = water.initial_state();
        water.advance_plainly(state, steps);
        for (const char* name : {"h", "hu", "hv"}) {
            data.variables.push_back({name, {water.height(), water.width()}, {"y", "x"}});
        }
    }
    data.values.assign(state.begin(), state.end());
    return data;
}

Names variables_for(const BuiltInArguments& given, const Path& path, const Names& variables) {
    const bool water = given.name == "shallow-water" && io::format_of(path) == io::Format::netcdf;
    return water && variables.empty() ? Names{"h", "hu", "hv"} : variables;
}

} // namespace wingbeat::cli
