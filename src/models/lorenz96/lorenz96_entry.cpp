#include "models/built_in.hpp"
#include "models/lorenz96/lorenz96.hpp"
#include "wingbeat/support/require.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace wingbeat::models {
namespace {

Problem ring_problem(const Settings& settings, std::span<const double> state, const Shape& shape) {
    internal::require(shape.size() == 1 && state.size() > 3,
                      "lorenz96 needs one row or column of more than 3 values, not the shape ({})",
                      fmt::join(shape, ", "));
    const Lorenz96 lorenz{settings.forcing, settings.dt};
    return {.model = lorenz.model(settings.steps, settings.threads),
            .grid = Lorenz96::grid(state.size()),
            .adjoint = settings.adjoint
                           ? lorenz.adjoint({state.data(), state.size()}, settings.steps)
                           : Model()};
}

SpunUp spun_up_ring(const Settings& settings, std::size_t size, std::uint64_t seed) {
    const Lorenz96 lorenz{settings.forcing, settings.dt};
    arma::vec state = lorenz.initial_state(size > 0 ? size : 40, seed);
    lorenz.advance_plainly(state, settings.steps);
    return {{state.n_elem}, {"k"}, std::move(state)};
}

} // namespace

BuiltIn lorenz96_entry() { return {"lorenz96", {"x"}, ring_problem, spun_up_ring}; }

} // namespace wingbeat::models
