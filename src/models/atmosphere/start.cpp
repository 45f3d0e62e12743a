// From a state on any grid and levels to one of the core that holds the same weather, in balance
// with the core's smooth ground.
#include "models/atmosphere/coupling.hpp"

namespace wingbeat::models::atmosphere {
namespace {

/// Values at a sampler's points, for the fields of the core's grid from `first` on.
struct Target {
    const Sampler& sampler;
    std::size_t first;
    Vector values;
};

/// The truncated fields that fit best, on the grid. One pass is a quadrature, which is exact only
/// on a Gaussian grid. Each further pass applies it to what is left.
Vector fitted(const Core& core, const std::vector<Target>& targets) {
    constexpr int passes = 6;
    const std::size_t points = core.sphere.points();
    Vector grid(core.gridded.size);
    for (const auto& [sampler, first, values] : targets) {
        const Vector& areas = sampler.quantity.areas;
        for (std::size_t field = 0; first >= core.gridded.t && field < values.size() / areas.size();
             ++field) {
            std::fill_n(
                &grid[first + field * points], points,
                std::inner_product(areas.begin(), areas.end(), &values[field * areas.size()], 0.0));
        }
    }
    for (int pass = 0; pass < passes; ++pass) {
        for (const auto& [sampler, first, values] : targets) {
            const std::span own(&grid[first],
                                values.size() / sampler.quantity.areas.size() * points);
            const Vector left =
                sampler.in_cells(combined(values, sampler.at_points(own), std::minus()));
            std::ranges::transform(own, left, own.begin(), std::plus());
        }
        grid = core.gridded.synthesis(core.gridded.analysis(std::move(grid)));
    }
    return grid;
}

Vector fitted_surface(const Core& core, const Sampler& sampler, Vector values) {
    const Vector grid = fitted(core, {{sampler, core.gridded.q, std::move(values)}});
    return {&grid[core.gridded.q], grid.data() + grid.size()};
}

/// At the quantity's own points, and at the pressures of the core's levels over the surface `q`.
Vector on_core_levels(const Air& air, const Sampler& sampler, const Vector& q, std::size_t layers) {
    const Quantity& quantity = sampler.quantity;
    const fields::Profile& pressures = quantity.layers.pressures;
    const Vector smooth = sampler.remap.apply(q, Parity::scalar);
    const Vector& own = air.ps.points == quantity.points ? air.ps.values : smooth;
    const double exponent = &quantity == &air.t ? standard_exponent : 0;
    const std::size_t points = smooth.size();
    Vector values(layers * points), log_sigma;
    for (std::size_t k = 0; k < layers; ++k) {
        log_sigma.push_back(std::log(sigma_of(k, layers)));
    }
    std::vector<fields::Sounding> column;
    for (std::size_t point = 0; point < points; ++point) {
        const double surface = std::exp(own[point]);
        column.clear();
        for (std::size_t level = 0; level < quantity.levels(); ++level) {
            const double pressure = pressures.fixed[level] + pressures.following[level] * surface;
            if (const double value = quantity.values[level * points + point]; !std::isnan(value)) {
                column.push_back({std::log(std::max(pressure, 1e-9)), value});
            }
        }
        std::ranges::sort(column, {}, &fields::Sounding::log_pressure);
        for (std::size_t k = 0; k < layers; ++k) {
            values[k * points + point] =
                fields::value_at(column, smooth[point] + log_sigma[k], exponent);
        }
    }
    return values;
}

Vector state_over(const Air& air, const Core& core, const std::vector<Sampler>& samplers,
                  const Vector& q) {
    std::vector<Target> targets;
    for (const std::size_t first : {core.gridded.u, core.gridded.v, core.gridded.t}) {
        const Sampler& sampler = samplers[targets.size()];
        targets.push_back(
            {sampler, first, on_core_levels(air, sampler, q, core.equations.levels.count)});
    }
    Vector grid = fitted(core, targets);
    std::ranges::copy(q, &grid[core.gridded.q]);
    return core.gridded.analysis(std::move(grid));
}

/// The ground over which the column's mean divergence does not change. Weather is close to that
/// balance, so it tells the orography from the surface pressure, or the other way round.
Vector balancing_geopotential(const Core& flat, const Vector& state) {
    const Prognostics at{flat.equations.levels.count};
    Vector rate(state.size()), ground(state.size());
    Dynamics(flat.equations).tendency(state.data(), rate.data());
    flat.sphere.for_each_coefficient([&](std::size_t row, std::size_t, std::size_t n) {
        const double* divergence = &rate[row * at.count + at.divergence];
        const double mean = std::accumulate(divergence, divergence + at.levels, 0.0) *
                            flat.equations.levels.thickness;
        ground[row * at.count + at.q] = n == 0 ? 0 : mean / laplacian(n);
    });
    const Vector grid = flat.gridded.synthesis(ground);
    return {&grid[flat.gridded.q], grid.data() + grid.size()};
}

/// Where the standard atmosphere has this q, and the inverse.
constexpr double standard_top = gravity * standard_temperature / standard_lapse_rate;
double standard_geopotential(double q) {
    return standard_top * (1 - std::exp(standard_exponent * q));
}
double standard_q(double geopotential) {
    return std::log(1 - geopotential / standard_top) / standard_exponent;
}

Start with_surface_pressure(const Air& air, const Core& flat,
                            const std::vector<Sampler>& samplers) {
    const Vector q = fitted_surface(flat, samplers.back(), air.ps.values);
    Start start{state_over(air, flat, samplers, q), {}};
    if (air.orography.points == air.ps.points) {
        // The mountains are smoothed as their pressure is. What they differ by is the weather.
        const auto weather = [](double height, double own) {
            return gravity * height - standard_geopotential(own);
        };
        start.orography =
            combined(fitted_surface(flat, samplers.back(),
                                    combined(air.orography.values, air.ps.values, weather)),
                     fields::mapped(q, standard_geopotential), std::plus());
        return start;
    }
    constexpr double gravity_waves = 50 * gravity; // Lower hills are the balance's own error.
    start.orography = balancing_geopotential(flat, start.state);
    if (std::ranges::all_of(start.orography,
                            [](double x) { return std::abs(x) < gravity_waves; })) {
        start.orography.clear();
    }
    return start;
}

Start without_surface_pressure(const Air& air, const Core& flat,
                               const std::vector<Sampler>& samplers) {
    Start start{{}, Vector(flat.sphere.points())};
    if (air.orography.present()) {
        start.orography = fitted_surface(flat, {flat.sphere, air.orography, Parity::scalar},
                                         air.orography.values);
        std::ranges::for_each(start.orography, [](double& height) { height *= gravity; });
    }
    Vector q = fields::mapped(start.orography, standard_q);
    double mean = 0;
    for (std::size_t i = 0; i < q.size(); ++i) {
        mean += start.orography[i] * flat.sphere.areas[i / flat.sphere.longitudes];
    }
    for (int pass = 0; pass < 2; ++pass) {
        const Vector wanted = balancing_geopotential(flat, state_over(air, flat, samplers, q));
        for (std::size_t i = 0; i < q.size(); ++i) {
            q[i] += (wanted[i] + mean - start.orography[i]) / (gas_constant * standard_temperature);
        }
    }
    start.state = state_over(air, flat, samplers, q);
    return start;
}

} // namespace

Start start_from(const Air& air, const Core& flat, const std::vector<Sampler>& samplers) {
    return air.ps.present() ? with_surface_pressure(air, flat, samplers)
                            : without_surface_pressure(air, flat, samplers);
}

} // namespace wingbeat::models::atmosphere
