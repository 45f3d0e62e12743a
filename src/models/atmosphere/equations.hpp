// The dry hydrostatic primitive equations on sigma levels (Hoskins and Simmons 1975), with the
// vertical differences of Simmons and Burridge (1981), which conserve mass and energy:
//
//     d vorticity / dt  = curl F
//     d divergence / dt = div F - Laplacian(E + surface geopotential)
//     dT / dt           = -div(v T) + T D - sigma' dT/dsigma + kappa T omega / p + heating
//     dq / dt           = -integral of (D + v . grad q) dsigma
//
//     F = -(vorticity + f) k x v - sigma' dv/dsigma - R T grad q,   E = |v|^2 / 2 + geopotential
//
// This file has what one column of the grid forms, and its adjoint; dynamics.cpp takes the
// derivatives. For column_kernels.cpp only: each lane of a Pack is a column.
#pragma once

#include "models/atmosphere/constants.hpp"
#include "models/atmosphere/dual.hpp"
#include "models/atmosphere/kernels.hpp"

namespace wingbeat::models::atmosphere {
inline namespace WINGBEAT_KERNEL_ISA {

/// How the air moves across the levels, from continuity.
template <class Number> struct Motion {
    Number q_rate{};
    Number sigma_rate[most_levels + 1]; ///< sigma' / (2 dsigma), at the top of each layer.
    Number omega_over_p[most_levels];

    Motion(const Levels& levels, const Number* flow) {
        const Flow at{levels.count};
        Number above{}; // The sum of D + v . grad q.
        for (std::size_t k = 0; k < levels.count; ++k) {
            const Number advection = flow[at.u + k] * flow[at.q_x] + flow[at.v + k] * flow[at.q_y];
            const Number outflow = flow[at.divergence + k] + advection;
            omega_over_p[k] = advection - levels.log_span[k] * above - levels.alpha[k] * outflow;
            sigma_rate[k] = -0.5 * above;
            above += outflow;
        }
        q_rate = -levels.thickness * above;
        for (std::size_t k = 1; k < levels.count; ++k) {
            sigma_rate[k] -= 0.5 * static_cast<double>(k) * q_rate;
        }
    }
};

/// Held and Suarez (1994): the temperature relaxes to that of radiative equilibrium.
template <class Number> class Heating {
  public:
    Heating(const Circle& circle, Number q)
        : levels_(*circle.levels), cosine2_(circle.cosine * circle.cosine), q_(q),
          surface_exner_(small_exp(kappa * q)) {}

    [[nodiscard]] double rate(std::size_t k) const {
        return levels_.free_rate + levels_.surface_rate[k] * cosine2_ * cosine2_;
    }

    [[nodiscard]] Number equilibrium(std::size_t k) const {
        const Number theta = -10 * cosine2_ * (q_ + levels_.log_sigma[k]) + (255 + 60 * cosine2_);
        return at_least(200, levels_.exner[k] * surface_exner_ * theta);
    }

  private:
    const Levels& levels_;
    double cosine2_;
    Number q_, surface_exner_;
};

/// With Number = Dual it is its own tangent model.
template <class Number> void form_terms(const Circle& circle, const Number* flow, Number* terms) {
    const Levels& levels = *circle.levels;
    const Flow at{levels.count};
    const Terms to{levels.count};
    const Motion<Number> motion(levels, flow);
    const Heating<Number> heating(circle, flow[at.q]);
    const double coriolis = 2 * rotation * circle.sine;

    Number geopotential{}; // At the bottom of the layer, above that of the ground.
    for (std::size_t k = levels.count; k-- > 0;) {
        const Number u = flow[at.u + k], v = flow[at.v + k], t = flow[at.t + k];
        const Number spin = flow[at.vorticity + k] + coriolis;
        const Number rt = gas_constant * t;
        terms[to.force_x + k] = spin * v - rt * flow[at.q_x];
        terms[to.force_y + k] = -1.0 * (spin * u + rt * flow[at.q_y]);
        terms[to.flux_x + k] = u * t;
        terms[to.flux_y + k] = v * t;
        terms[to.energy + k] = 0.5 * (u * u + v * v) + geopotential + levels.alpha[k] * rt;
        terms[to.t_rate + k] = t * (flow[at.divergence + k] + kappa * motion.omega_over_p[k]) +
                               heating.rate(k) * (heating.equilibrium(k) - t);
        geopotential += levels.log_span[k] * rt;
    }
    terms[to.q_rate] = motion.q_rate;

    // Each boundary between two layers gives half of sigma' dX/dsigma to both.
    const auto advect = [&](const Number* x, Number* rate) {
        for (std::size_t k = 1; k < levels.count; ++k) {
            const Number half = motion.sigma_rate[k] * (x[k] - x[k - 1]);
            rate[k - 1] -= half;
            rate[k] -= half;
        }
    };
    advect(flow + at.u, terms + to.force_x);
    advect(flow + at.v, terms + to.force_y);
    advect(flow + at.t, terms + to.t_rate);
}

/// The transpose of the linearisation of form_terms at `base`, from `terms` to `flow`.
inline void form_terms_adjoint(const Circle& circle, const Pack* base, const Pack* terms,
                               Pack* flow) {
    const Levels& levels = *circle.levels;
    const Flow at{levels.count};
    const Terms to{levels.count};
    const Motion<Pack> motion(levels, base);
    const Heating<Dual> heating(circle, {base[at.q], Pack{} + 1});
    const double coriolis = 2 * rotation * circle.sine;

    Pack geopotential{}, q{}, q_x{}, q_y{};
    for (std::size_t k = 0; k < levels.count; ++k) {
        const Pack u = base[at.u + k], v = base[at.v + k], t = base[at.t + k];
        const Pack spin = base[at.vorticity + k] + coriolis;
        const Pack force_x = terms[to.force_x + k], force_y = terms[to.force_y + k];
        const Pack flux_x = terms[to.flux_x + k], flux_y = terms[to.flux_y + k];
        const Pack energy = terms[to.energy + k], t_rate = terms[to.t_rate + k];
        const Pack rt = levels.alpha[k] * energy + levels.log_span[k] * geopotential -
                        base[at.q_x] * force_x - base[at.q_y] * force_y;
        flow[at.u + k] = u * energy + t * flux_x - spin * force_y;
        flow[at.v + k] = v * energy + t * flux_y + spin * force_x;
        flow[at.vorticity + k] = v * force_x - u * force_y;
        flow[at.divergence + k] = t * t_rate;
        flow[at.t + k] =
            gas_constant * rt + u * flux_x + v * flux_y +
            (base[at.divergence + k] + kappa * motion.omega_over_p[k] - heating.rate(k)) * t_rate;
        q += heating.rate(k) * heating.equilibrium(k).change * t_rate;
        q_x -= gas_constant * t * force_x;
        q_y -= gas_constant * t * force_y;
        geopotential += energy;
    }

    Pack sigma_rate[most_levels];
    Pack q_rate = terms[to.q_rate];
    sigma_rate[0] = Pack{};
    for (std::size_t k = 1; k < levels.count; ++k) {
        const auto advect = [&](std::size_t x, std::size_t rate) {
            const Pack half = -(terms[rate + k - 1] + terms[rate + k]);
            flow[x + k] += motion.sigma_rate[k] * half;
            flow[x + k - 1] -= motion.sigma_rate[k] * half;
            return (base[x + k] - base[x + k - 1]) * half;
        };
        sigma_rate[k] =
            advect(at.u, to.force_x) + advect(at.v, to.force_y) + advect(at.t, to.t_rate);
        q_rate -= 0.5 * static_cast<double>(k) * sigma_rate[k];
    }

    Pack above = -levels.thickness * q_rate;
    for (std::size_t k = levels.count; k-- > 0;) {
        const Pack omega_over_p = kappa * base[at.t + k] * terms[to.t_rate + k];
        const Pack outflow = above - levels.alpha[k] * omega_over_p;
        const Pack advection = outflow + omega_over_p;
        above -= 0.5 * sigma_rate[k] + levels.log_span[k] * omega_over_p;
        flow[at.divergence + k] += outflow;
        flow[at.u + k] += base[at.q_x] * advection;
        flow[at.v + k] += base[at.q_y] * advection;
        q_x += base[at.u + k] * advection;
        q_y += base[at.v + k] * advection;
    }
    flow[at.q] = q;
    flow[at.q_x] = q_x;
    flow[at.q_y] = q_y;
}

} // namespace WINGBEAT_KERNEL_ISA
} // namespace wingbeat::models::atmosphere
