#include "models/atmosphere/leapfrog.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace wingbeat::models::atmosphere {
namespace {

/// Warmer than the air, which keeps the scheme stable (Simmons, Hoskins and Burridge 1978).
constexpr double reference_temperature = 300;

/// 1 - tau L at degree n, by rows, on divergence, temperature and q.
Vector gravity_wave_matrix(const Levels& levels, std::size_t n, double tau) {
    const std::size_t t = levels.count, q = 2 * t, size = q + 1;
    Vector matrix(size * size);
    const auto set = [&](std::size_t rate, std::size_t of, double l) {
        matrix[rate * size + of] = -tau * l;
    };
    for (std::size_t k = 0; k < levels.count; ++k) {
        for (std::size_t below = k; below < levels.count; ++below) {
            const double hydrostatic = below == k ? levels.alpha[k] : levels.log_span[below];
            set(k, t + below, -laplacian(n) * gas_constant * hydrostatic);
            set(t + below, k, -kappa * reference_temperature * hydrostatic);
        }
        set(k, q, -laplacian(n) * gas_constant * reference_temperature);
        set(q, k, -levels.thickness);
    }
    for (std::size_t i = 0; i < size; ++i) {
        matrix[i * size + i] = 1;
    }
    return matrix;
}

/// Gauss-Jordan. In the energy norm L is skew, so no pivot is below 1.
void invert(Vector& matrix, std::size_t size) {
    for (std::size_t pivot = 0; pivot < size; ++pivot) {
        double* chosen = &matrix[pivot * size];
        const double scale = 1 / std::exchange(chosen[pivot], 1);
        std::for_each_n(chosen, size, [scale](double& value) { value *= scale; });
        for (double* row = matrix.data(); row < matrix.data() + matrix.size(); row += size) {
            const double factor = row == chosen ? 0 : std::exchange(row[pivot], 0);
            for (std::size_t i = 0; i < size; ++i) {
                row[i] -= factor * chosen[i];
            }
        }
    }
}

Vector retained_shares(const Equations& equations, double time) {
    const Design& design = equations.design;
    const Prognostics at{design.levels};
    Vector shares(equations.sphere.rows() * at.count);
    equations.sphere.for_each_coefficient([&](std::size_t row, std::size_t m, std::size_t n) {
        double* share = &shares[row * at.count];
        const double diffusion = diffusion_at(design, n);
        for (std::size_t k = 0; k < at.levels; ++k) {
            const double rate = diffusion + (k == 0 && m > 0 ? design.sponge : 0);
            const double drag = design.friction * boundary_layer_share(sigma_of(k, at.levels));
            share[at.vorticity + k] = share[at.divergence + k] = 1 / (1 + time * (rate + drag));
            share[at.t + k] = 1 / (1 + time * rate);
        }
        share[at.q] = 1;
    });
    return shares;
}

} // namespace

double diffusion_at(const Design& design, std::size_t n) {
    return design.diffusion * std::pow(laplacian(n) / laplacian(design.truncation), design.order);
}

// The first two stages both start from time 0: a forward half step, and then a centred whole one.
Leapfrog::Leapfrog(const Equations& equations, Window window)
    : equations_(equations), steps_(window.steps) {
    const std::size_t size = 2 * equations.levels.count + 1;
    for (const double tau : {window.dt / 4, window.dt / 2, window.dt}) {
        Stage next{tau, equations.design.time_filter, {}, {}, retained_shares(equations, 2 * tau)};
        for (std::size_t n = 0; n <= equations.sphere.truncation; ++n) {
            Vector& inverse =
                next.inverse.emplace_back(gravity_wave_matrix(equations.levels, n, tau));
            invert(inverse, size);
            Vector& transposed = next.inverse_transposed.emplace_back(size * size);
            for (std::size_t i = 0; i < size * size; ++i) {
                transposed[i] = inverse[i % size * size + i / size];
            }
        }
        stages_.push_back(std::move(next));
    }
}

const Leapfrog::Stage& Leapfrog::stage(std::size_t index) const {
    return stages_[std::min(index, stages_.size() - 1)];
}

/// Multiplies each row of the state by the matrix of its degree, from the right.
void Leapfrog::solve(const std::vector<Vector>& matrices, Vector& state) const {
    const Prognostics at{equations_.levels.count};
    const std::size_t size = at.count - at.divergence;
    equations_.sphere.for_each_coefficient([&](std::size_t row, std::size_t, std::size_t n) {
        double* values = &state[row * at.count + at.divergence];
        double sums[2 * most_levels + 1];
        std::fill_n(sums, size, 0);
        for (std::size_t j = 0; j < size; ++j) {
            for (std::size_t i = 0; i < size; ++i) {
                sums[i] += values[j] * matrices[n][j * size + i];
            }
        }
        std::copy_n(sums, size, values);
    });
}

Vector Leapfrog::march(Vector now, const Tendency& tendency, const Observer& observe) const {
    Vector old = now;
    Vector work(now.size());
    for (std::size_t index = 0; index < stages(); ++index) {
        const Stage& step = stage(index);
        const double tau = step.tau, filter = step.filter;
        tendency(index, now, work);
        for (std::size_t i = 0; i < now.size(); ++i) {
            work[i] = tau * work[i] + old[i] - now[i];
        }
        solve(step.inverse_transposed, work);
        for (std::size_t i = 0; i < now.size(); ++i) {
            const double next = step.retained[i] * (2 * now[i] - old[i] + 2 * work[i]);
            old[i] = index < 2 ? old[i] : now[i] + filter * (old[i] - 2 * now[i] + next);
            now[i] = next;
        }
        if (observe && index > 0) {
            observe(index, now);
        }
    }
    return now;
}

Vector Leapfrog::march_transposed(Vector now, const Tendency& transposed) const {
    Vector old(now.size()), work(now.size()), through_tendency(now.size());
    for (std::size_t index = stages(); index-- > 0;) {
        const Stage& step = stage(index);
        const double tau = step.tau, filter = step.filter;
        for (std::size_t i = 0; i < now.size(); ++i) {
            const double filtered = index < 2 ? 0 : old[i];
            const double next = step.retained[i] * (now[i] + filter * filtered);
            now[i] = 2 * next + (1 - 2 * filter) * filtered;
            old[i] -= next + (1 - filter) * filtered;
            work[i] = 2 * next;
        }
        solve(step.inverse, work);
        transposed(index, work, through_tendency);
        for (std::size_t i = 0; i < now.size(); ++i) {
            old[i] += work[i];
            now[i] += tau * through_tendency[i] - work[i];
        }
    }
    std::transform(now.begin(), now.end(), old.begin(), now.begin(), std::plus());
    return now;
}

} // namespace wingbeat::models::atmosphere
