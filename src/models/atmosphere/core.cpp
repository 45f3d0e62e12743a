#include "models/atmosphere/core.hpp"

#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace wingbeat::models::atmosphere {

Core::Core(const Design& design, const Vector& orography)
    : equations(design), gridded(sphere, design.levels, design.isa) {
    const Prognostics at{design.levels};
    Vector grid(gridded.size);
    std::ranges::copy(orography, &grid[gridded.q]);
    const Vector ground = gridded.analysis(std::move(grid));
    forcing_.resize(ground.size());
    sphere.for_each_coefficient([&](std::size_t row, std::size_t, std::size_t n) {
        const double geopotential = ground[row * at.count + at.q];
        for (std::size_t k = 0; k < at.levels; ++k) {
            forcing_[row * at.count + at.divergence + k] = -laplacian(n) * geopotential;
            // A level is colder over a mountain, and diffusion along it must not undo that.
            forcing_[row * at.count + at.t + k] =
                -diffusion_at(design, n) * standard_lapse_rate * geopotential / gravity *
                std::pow(sigma_of(k, at.levels), standard_exponent);
        }
    });
}

// The leapfrog is stable while the wind turns the shortest wave by less than a radian in a step.
Window Core::window(const Vector& state, double seconds, std::size_t legs) const {
    constexpr double usual_limit = 110; // m/s: 45, 30 and 23 minutes at T21, T31 and T42.
    constexpr double room_to_strengthen = 1.3;
    const Vector grid = gridded.synthesis(state);
    double fastest = 0;
    for (std::size_t i = 0; i < gridded.v; ++i) {
        fastest = std::max(fastest, std::hypot(grid[gridded.u + i], grid[gridded.v + i]));
    }
    const double longest = radius / static_cast<double>(sphere.truncation) /
                           std::max(usual_limit, room_to_strengthen * fastest);
    const double leg = seconds / static_cast<double>(legs);
    const double steps = std::ceil(leg / std::min(longest, equations.design.longest_step));
    internal::require(steps >= 1 && steps * static_cast<double>(legs) < 1e7,
                      "a window of {:g} h with winds of {:g} m/s would take {:g} steps",
                      seconds / hour, fastest, steps * static_cast<double>(legs));
    return {static_cast<std::size_t>(steps) * legs, leg / steps};
}

void Core::tendency(Dynamics& dynamics, const Vector& state, Vector& rate) const {
    dynamics.tendency(state.data(), rate.data());
    std::transform(rate.begin(), rate.end(), forcing_.begin(), rate.begin(), std::plus());
}

Vector Core::forecast(Vector state, Window window, const Leapfrog::Observer& observe) const {
    Dynamics dynamics(equations);
    const auto rate_of = [&](std::size_t, const Vector& now, Vector& rate) {
        tendency(dynamics, now, rate);
    };
    return Leapfrog(equations, window).march(std::move(state), rate_of, observe);
}

void Core::record(Vector state, Window window, std::size_t legs,
                  const Leapfrog::Observer& keep) const {
    const std::size_t leg = window.steps / legs;
    std::ignore = forecast(std::move(state), window, [&](std::size_t step, const Vector& now) {
        if (step % leg == 0) {
            keep(step / leg - 1, now);
        }
    });
}

Linearisation::Linearisation(std::shared_ptr<const Core> core, Vector state, Window window,
                             std::size_t cache_bytes)
    : core_(std::move(core)), leapfrog_(core_->equations, window) {
    Dynamics dynamics(core_->equations);
    end_ = leapfrog_.march(std::move(state), [&](std::size_t, const Vector& now, Vector& rate) {
        core_->tendency(dynamics, trajectory_.emplace_back(now), rate);
    });
    const std::size_t size = dynamics.background_size();
    cached_stages_ = std::min(leapfrog_.stages(), cache_bytes / (size * sizeof(double)));
    cache_ = internal::AlignedBuffer(cached_stages_ * size);
    for (std::size_t stage = 0; stage < cached_stages_; ++stage) {
        dynamics.form_background(trajectory_[stage].data(), cache_.data() + stage * size);
    }
}

const double* Linearisation::background(Dynamics& dynamics, std::size_t stage,
                                        Vector& spare) const {
    if (stage < cached_stages_) {
        return cache_.data() + stage * dynamics.background_size();
    }
    spare.resize(dynamics.background_size());
    dynamics.form_background(trajectory_[stage].data(), spare.data());
    return spare.data();
}

Vector Linearisation::tangent(Vector change) const {
    Dynamics dynamics(core_->equations);
    Vector spare;
    return leapfrog_.march(
        std::move(change), [&](std::size_t stage, const Vector& in, Vector& out) {
            dynamics.tangent(background(dynamics, stage, spare), in.data(), out.data());
        });
}

Vector Linearisation::adjoint(Vector change) const {
    Dynamics dynamics(core_->equations);
    Vector spare;
    return leapfrog_.march_transposed(
        std::move(change), [&](std::size_t stage, const Vector& in, Vector& out) {
            dynamics.adjoint(background(dynamics, stage, spare), in.data(), out.data());
        });
}

} // namespace wingbeat::models::atmosphere
