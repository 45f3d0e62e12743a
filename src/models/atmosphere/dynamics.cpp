#include "models/atmosphere/dynamics.hpp"

#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace wingbeat::models::atmosphere {
namespace {

Levels levels_of(const Design& design) {
    internal::require(design.levels >= 2 && design.levels <= most_levels,
                      "the atmosphere has 2 to {} levels, not {}", most_levels, design.levels);
    Levels levels{};
    levels.count = design.levels;
    levels.thickness = 1 / static_cast<double>(design.levels);
    levels.free_rate = design.heating ? 1 / (40 * day) : 0;
    for (std::size_t k = 0; k < levels.count; ++k) {
        const auto above = static_cast<double>(k);
        const double sigma = sigma_of(k, levels.count);
        levels.log_span[k] = k == 0 ? 0 : std::log(1 + 1 / above);
        levels.alpha[k] = k == 0 ? std::numbers::ln2 : 1 - above * levels.log_span[k];
        levels.log_sigma[k] = std::log(sigma);
        levels.exner[k] = std::pow(sigma, kappa);
        levels.surface_rate[k] =
            design.heating ? (1 / (4 * day) - levels.free_rate) * boundary_layer_share(sigma) : 0;
    }
    return levels;
}

Derivatives flow_derivatives(const Sphere& sphere, const Design& design) {
    const Prognostics state{design.levels};
    const Flow flow{design.levels};
    return {sphere, state.count, Transform::width_for(flow.count, design.isa),
            helmholtz(state, flow.u, flow.v, 1, -1,
                      {{flow.vorticity, 1, Derivative::none, 0, state.vorticity, state.count},
                       {flow.q_x, 1, Derivative::x, 0, state.q, 1},
                       {flow.q_y, 1, Derivative::y, 0, state.q, 1}})};
}

/// Transposed: curl F, div F - Laplacian E, -div(v T) + the rest of dT/dt, and dq/dt.
Derivatives term_derivatives(const Sphere& sphere, const Design& design) {
    const Prognostics state{design.levels};
    const Terms terms{design.levels};
    return {sphere, state.count, Transform::width_for(terms.count, design.isa),
            helmholtz(state, terms.force_x, terms.force_y, -1, 0,
                      {{terms.energy, -1, Derivative::none, 1, state.divergence, state.levels},
                       {terms.flux_x, 1, Derivative::x, 0, state.t, state.levels},
                       {terms.flux_y, 1, Derivative::y, 0, state.t, state.levels},
                       {terms.t_rate, 1, Derivative::none, 0, state.t, state.levels + 1}})};
}

} // namespace

double boundary_layer_share(double sigma) { return std::max(0.0, (sigma - 0.7) / 0.3); }

Equations::Equations(const Design& chosen)
    : design(chosen), sphere(design.truncation), levels(levels_of(design)),
      flow(flow_derivatives(sphere, design)), terms(term_derivatives(sphere, design)) {}

Dynamics::Dynamics(const Equations& equations)
    : equations_(equations), kernels_(internal::kernels_for<ColumnKernels>(equations.design.isa)),
      flow_(equations.sphere, Flow{equations.levels.count}.count, equations.design.isa),
      terms_(equations.sphere, Terms{equations.levels.count}.count, equations.design.isa) {}

void Dynamics::on_ring(Kernel kernel, const double* background, std::size_t ring) const {
    const Sphere& sphere = equations_.sphere;
    for (std::size_t south = 0; south < 2; ++south) {
        const std::size_t j = south == 1 ? sphere.latitudes - 1 - ring : ring;
        const std::size_t circle = flow_.ring_size() / 2;
        kernel({&equations_.levels, sphere.longitudes, flow_.width(), terms_.width(),
                sphere.sines[j], sphere.cosines[j], sphere.areas[j],
                background == nullptr ? nullptr : background + (2 * ring + south) * circle,
                flow_.ring() + south * circle, terms_.ring() + south * terms_.ring_size() / 2});
    }
}

// Each ring goes to the grid and back while it is in the cache.
void Dynamics::forward(Kernel kernel, const double* background, const double* state, double* rate) {
    equations_.flow.apply(state, flow_.coefficients());
    flow_.legendre();
    for (std::size_t ring = 0; ring < flow_.rings(); ++ring) {
        flow_.fourier(ring, flow_.ring());
        on_ring(kernel, background, ring);
        terms_.fourier_transposed(ring);
    }
    terms_.legendre_transposed();
    equations_.terms.transpose(terms_.coefficients(), rate);
}

void Dynamics::adjoint(const double* background, const double* rate, double* change) {
    equations_.terms.apply(rate, terms_.coefficients());
    terms_.legendre();
    for (std::size_t ring = 0; ring < flow_.rings(); ++ring) {
        terms_.fourier(ring, terms_.ring());
        on_ring(kernels_.adjoint, background, ring);
        flow_.fourier_transposed(ring);
    }
    flow_.legendre_transposed();
    equations_.flow.transpose(flow_.coefficients(), change);
}

void Dynamics::form_background(const double* state, double* background) {
    equations_.flow.apply(state, flow_.coefficients());
    flow_.legendre();
    for (std::size_t ring = 0; ring < flow_.rings(); ++ring) {
        flow_.fourier(ring, background + ring * flow_.ring_size());
    }
}

} // namespace wingbeat::models::atmosphere
