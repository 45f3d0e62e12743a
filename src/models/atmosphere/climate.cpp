#include "models/atmosphere/climate.hpp"

#include "wingbeat/support/random.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace wingbeat::models::atmosphere {
namespace {

constexpr double pi = std::numbers::pi;

/// Equations 2 to 7 of Jablonowski and Williamson, at one latitude and level.
struct Jet {
    double wind, temperature, geopotential;

    Jet(double sine, double cosine, double sigma) {
        constexpr double peak = 35, lapse_rate = 0.005, tropopause = 0.2;
        const double angle = (sigma - 0.252) * pi / 2;
        const double strength = peak * std::pow(std::cos(angle), 1.5);
        const double curvature = -2 * std::pow(sine, 6) * (cosine * cosine + 1.0 / 3) + 10.0 / 63;
        const double coriolis =
            radius * rotation * (1.6 * std::pow(cosine, 3) * (sine * sine + 2.0 / 3) - pi / 4);
        wind = strength * std::pow(2 * sine * cosine, 2);
        temperature = 288 * std::pow(sigma, gas_constant * lapse_rate / gravity) +
                      4.8e5 * std::pow(std::max(0.0, tropopause - sigma), 5) +
                      0.75 * sigma * pi * peak / gas_constant * std::sin(angle) *
                          std::sqrt(std::cos(angle)) * (2 * strength * curvature + coriolis);
        geopotential = strength * (strength * curvature + coriolis);
    }
};

/// Far finer than the weather, and about 1e11 times coarser than what machines differ by.
void round_off(Vector& state, const Prognostics& at) {
    for (std::size_t i = 0; i < state.size(); ++i) {
        const std::size_t field = i % at.count;
        const double quantum = field < at.t ? 0x1p-30 : field < at.q ? 0x1p-9 : 0x1p-18;
        state[i] = quantum * std::round(state[i] / quantum);
    }
}

} // namespace

Jets steady_jets(const Design& design, double bump) {
    const Sphere sphere(design.truncation);
    const Gridded at(sphere, design.levels, design.isa);
    const Vector longitudes = sphere.longitude_axis();
    Jets jets{Vector(at.size), {}};
    for (std::size_t point = 0; point < sphere.points(); ++point) {
        const double sine = sphere.sines[point / sphere.longitudes];
        const double cosine = sphere.cosines[point / sphere.longitudes];
        const double east = (longitudes[point % sphere.longitudes] - 20) * pi / 180;
        const double distance =
            std::acos(std::sin(2 * pi / 9) * sine + std::cos(2 * pi / 9) * cosine * std::cos(east));
        for (std::size_t k = 0; k < design.levels; ++k) {
            const Jet jet(sine, cosine, sigma_of(k, design.levels));
            const std::size_t entry = k * sphere.points() + point;
            jets.grid[at.u + entry] = jet.wind + bump * std::exp(-100 * distance * distance);
            jets.grid[at.t + entry] = jet.temperature;
        }
        jets.orography.push_back(Jet(sine, cosine, 1).geopotential);
    }
    return jets;
}

// Chaos would grow the last bits, in which machines differ, into another weather. So the state is
// rounded every day, which removes them while they are small.
Vector spun_up(const Design& design, double seconds, std::uint64_t seed) {
    const Core core(design);
    Jets jets = steady_jets(design);
    const internal::RandomStream noise(seed);
    for (std::size_t i = core.gridded.t; i < core.gridded.q; ++i) {
        jets.grid[i] += noise.sign(i);
    }
    // The surface pressure takes over from the orography in holding the wind at the ground.
    std::ranges::transform(jets.orography, &jets.grid[core.gridded.q], [](double geopotential) {
        return geopotential / (gas_constant * standard_temperature);
    });
    Vector state = core.gridded.analysis(std::move(jets.grid));
    internal::require(seconds < 1e4 * day, "a spin-up of {:g} days is too long", seconds / day);
    const auto days = static_cast<std::size_t>(std::ceil(seconds / day));
    for (std::size_t done = 0; done < days; ++done) {
        round_off(state, Prognostics{design.levels});
        const Window leg = core.window(state, seconds / static_cast<double>(days));
        state = core.forecast(std::move(state), leg);
    }
    return state;
}

} // namespace wingbeat::models::atmosphere
