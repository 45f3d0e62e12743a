#include "models/built_in.hpp"
#include "models/shallow_water/shallow_water.hpp"
#include "wingbeat/support/require.hpp"
#include "wingbeat/support/resources.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace wingbeat::models {
namespace {

/// A flat state is a square basin. In a table, the three fields follow each other down the rows.
Shape basin_shape(const Shape& shape, std::size_t size) {
    const auto side = static_cast<std::size_t>(std::sqrt(static_cast<double>(size) / 3));
    return shape.size() == 1   ? Shape{3, side, side}
           : shape.size() == 2 ? Shape{3, shape[0] / 3, shape[1]}
                               : shape;
}

Problem basin_problem(const Settings& settings, std::span<const double> state, const Shape& shape) {
    const Shape basin = basin_shape(shape, state.size());
    const Setup setup = setup_named(settings.setup);
    const std::size_t ring = setup == Setup::paper ? 2 : 0;
    internal::require(basin.size() == 3 && 3 * basin[1] * basin[2] == state.size() &&
                          std::min(basin[1], basin[2]) > ring,
                      "shallow-water needs h, hu and hv, of shape (3, ny, nx), not ({})",
                      fmt::join(shape, ", "));
    for (std::size_t point = 0; point < state.size() / 3; ++point) {
        internal::require(state[point] > 0, "the depth must be positive, but h[{}, {}] is {}",
                          point / basin[2], point % basin[2], state[point]);
    }
    const ShallowWater water{
        .setup = setup, .nx = basin[2] - ring, .ny = basin[1] - ring, .dt = settings.dt};
    return {.model = water.model(settings.steps, settings.threads),
            .norm = water.energy_norm(),
            .grid = water.grid(),
            .adjoint = settings.adjoint
                           ? water.adjoint({state.data(), state.size()}, settings.steps)
                           : Model()};
}

SpunUp spun_up_basin(const Settings& settings, std::size_t size, std::uint64_t /*seed*/) {
    ShallowWater water{.setup = setup_named(settings.setup), .dt = settings.dt};
    water.nx = water.ny = size > 0 ? size : water.nx;
    internal::require_memory(3 * std::pow(water.nx, 2) * sizeof(double), "the state");
    arma::vec state = water.initial_state();
    water.advance_plainly(state, settings.steps);
    return {{water.height(), water.width()}, {"y", "x"}, std::move(state)};
}

} // namespace

BuiltIn shallow_water_entry() {
    return {"shallow-water", {"h", "hu", "hv"}, basin_problem, spun_up_basin};
}

} // namespace wingbeat::models
