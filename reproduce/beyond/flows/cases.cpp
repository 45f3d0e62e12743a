#include "beyond/flows/cases.hpp"

#include "beyond/flows/flow.hpp"
#include "models/atmosphere/atmosphere.hpp"
#include "models/built_in.hpp"
#include "models/lorenz96/lorenz96.hpp"
#include "models/shallow_water/shallow_water.hpp"

namespace wingbeat::reproduce {
namespace {

/// Two windows lie between one day and the next.
Days days_of(const Flow& flow) {
    const auto kept = std::make_shared<Flow>(flow);
    return [kept, first = flow.after(flow.first_state, flow.spin_up)](std::size_t day) {
        return kept->problem(kept->after(first, 2 * day));
    };
}

Problem lorenz_day(std::size_t day) {
    const models::Lorenz96 lorenz;
    arma::vec state = 8 + random_vectors(1000, 1, day);
    lorenz.advance_plainly(state, 500);
    return {.state = state,
            .amplitude = 1e-3,
            .grid = models::Lorenz96::grid(state.n_elem),
            .records = models::recording(lorenz.model(5), 20),
            .adjoint = lorenz.adjoint(state, 100)};
}

Problem water_day(std::size_t day) {
    const models::ShallowWater water;
    arma::vec state = water.initial_state();
    water.advance_plainly(state, 1500 + 700 * day);
    return {.state = state,
            .amplitude = 0.035,
            .norm = water.energy_norm(),
            .grid = water.grid(),
            .records = models::recording(water.model(5), 20),
            .adjoint = water.adjoint(state, 100)};
}

/// T21, with hourly records over half a day.
Problem atmosphere_day(std::size_t day) {
    constexpr double window = 43200;
    const models::atmosphere::Atmosphere air({.truncation = 21});
    const arma::vec state = air.spun_up(2 * window * static_cast<double>(80 + 4 * day), 0);
    return {.state = state,
            .amplitude = 1e-3,
            .norm = air.energy_norm(),
            .grid = air.grid(),
            .records = air.records(window, 12),
            .adjoint = air.linearisation(state, window, 12).transpose};
}

} // namespace

std::vector<FlowCase> flow_cases() {
    return {
        {"tracer on a mesh", 20, 0.85, [] { return days_of(tracer_on_a_mesh()); }},
        {"Lorenz-96", 12, 0.97, [] { return lorenz_day; }},
        {"Kuramoto-Sivashinsky", 16, 0.95, [] { return days_of(kuramoto_sivashinsky()); }},
        {"shallow water", 16, 0.95, [] { return water_day; }},
        {"vorticity on a sphere", 20, 0.85, [] { return days_of(vorticity_on_a_sphere()); }},
        {"turbulence", 20, 0.85, [] { return days_of(turbulence(Variables::vorticity)); }},
        {"turbulence as velocity", 20, 0.85,
         [] { return days_of(turbulence(Variables::velocity)); }},
        {"two layers as velocity", 20, 0.85, [] { return days_of(two_layer_turbulence()); }},
        {"rigid-lid basin", 24, 0.85, [] { return days_of(rigid_lid_basin()); }},
        {"fine turbulence", 20, 0.8, [] { return days_of(fine_turbulence()); }},
        {"atmosphere", 20, 0.85, [] { return atmosphere_day; }},
        {"ocean", 24, 0.85, [] { return days_of(ocean_with_levels(5)); }},
        {"ocean with fast waves", 24, 0.85, [] { return days_of(ocean_with_levels(10)); }},
    };
}

} // namespace wingbeat::reproduce
