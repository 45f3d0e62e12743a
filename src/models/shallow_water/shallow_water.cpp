#include "models/shallow_water/shallow_water.hpp"

#include "models/member_groups.hpp"
#include "models/plain_kernels.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::models {
namespace {

ShallowWaterRun checked_run(const ShallowWater& water, std::size_t values, std::size_t steps) {
    internal::require(water.nx >= 1 && water.ny >= 1, "the basin has no interior point");
    internal::require(values == water.size(),
                      "a shallow water state of 3 x {} x {} has {} values, not {}", water.height(),
                      water.width(), water.size(), values);
    return {water.nx, water.ny,      water.setup == Setup::paper,
            steps,    water.gravity, water.dt / water.dx};
}

/// exp(-x) for x >= 0. The last bit of std::exp differs between CPUs and C libraries.
double reproducible_decay(double x) {
    double sum = 1;
    for (int order = 100; order > 0; --order) {
        sum = 1 + sum * x / order;
    }
    return 1 / sum;
}

/// Calls map(h, hu, hv) on each point of each state.
template <class Map> Model pointwise(Map map) {
    return [map](arma::mat states) {
        const std::size_t points = states.n_rows / 3;
        for (arma::uword member = 0; member < states.n_cols; ++member) {
            double* h = states.colptr(member);
            for (std::size_t i = 0; i < points; ++i) {
                map(h[i], h[points + i], h[2 * points + i]);
            }
        }
        return states;
    };
}

} // namespace

Setup setup_named(std::string_view name) {
    internal::require(name == "paper" || name == "physical",
                      "there is no set-up '{}'; allowed are paper and physical", name);
    return name == "paper" ? Setup::paper : Setup::physical;
}

Model ShallowWater::model(std::size_t steps, std::size_t threads, internal::Isa isa) const {
    const auto kernels = internal::kernels_for<ShallowWaterKernels>(isa);
    return [*this, kernels, steps, threads](arma::mat states) {
        advance_members(kernels.advance, checked_run(*this, states.n_rows, steps), states, threads);
        return states;
    };
}

void ShallowWater::advance_plainly(arma::vec& state, std::size_t steps) const {
    advance_shallow_water_plainly(checked_run(*this, state.n_elem, steps), state.memptr());
}

arma::vec ShallowWater::initial_state(const std::vector<Drop>& drops) const {
    constexpr std::size_t points = 11;
    const auto square_at = [](std::size_t point) {
        const double position = (static_cast<double>(point) - 5) / 5;
        return position * position;
    };
    const std::size_t skip = setup == Setup::paper ? 0 : 1;
    arma::vec state(size());
    state.head(width() * height()).ones();
    for (const Drop& drop : drops) {
        for (std::size_t y = std::max<std::size_t>(drop.y, 1); y < drop.y + points && y <= ny;
             ++y) {
            for (std::size_t x = std::max<std::size_t>(drop.x, 1); x < drop.x + points && x <= nx;
                 ++x) {
                state((y - skip) * width() + x - skip) +=
                    drop.height * reproducible_decay(drop.sharpness * (square_at(x - drop.x) +
                                                                       square_at(y - drop.y)));
            }
        }
    }
    return state;
}

Norm ShallowWater::energy_norm(double kinetic_factor) const {
    const double potential = std::sqrt(gravity / 2);
    return {.transform = pointwise([=](double& h, double& hu, double& hv) {
                const double factor = std::sqrt(kinetic_factor / h);
                h *= potential;
                hu *= factor;
                hv *= factor;
            }),
            .inverse = pointwise([per_potential = 1 / potential, per_kinetic = 1 / kinetic_factor](
                                     double& h, double& hu, double& hv) {
                h *= per_potential;
                const double factor = std::sqrt(h * per_kinetic);
                hu *= factor;
                hv *= factor;
            })};
}

} // namespace wingbeat::models
