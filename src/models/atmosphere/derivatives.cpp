#include "models/atmosphere/derivatives.hpp"

#include "models/atmosphere/constants.hpp"

#include <algorithm>
#include <cmath>

namespace wingbeat::models::atmosphere {
namespace {

void add_multiple(double factor, const double* __restrict from, std::size_t count,
                  double* __restrict to) {
    for (std::size_t i = 0; i < count; ++i) {
        to[i] += factor * from[i];
    }
}

} // namespace

Derivatives::Derivatives(const Sphere& sphere, std::size_t source_width, std::size_t target_width,
                         const std::vector<Contribution>& contributions)
    : source_size_(sphere.rows() * source_width), target_size_(sphere.rows() * target_width) {
    sphere.for_each_coefficient([&](std::size_t row, std::size_t m, std::size_t n) {
        const auto order = static_cast<double>(m), degree = static_cast<double>(n);
        for (const Contribution& term : contributions) {
            const auto add = [&](std::size_t target_row, double factor) {
                if (factor != 0 && (n > 0 || term.power == 0)) {
                    runs_.push_back({row * source_width + term.source,
                                     target_row * target_width + term.target, term.count,
                                     factor * term.factor * std::pow(laplacian(n), term.power)});
                }
            };
            if (term.derivative == Derivative::none) {
                add(row, 1);
            } else if (term.derivative == Derivative::x) {
                add(row ^ 1U, (row % 2 == 0 ? -order : order) / radius); // Cosine and sine swap.
            } else {
                add(row + 2, -degree * epsilon(m, n + 1) / radius);
                add(row - 2, (degree + 1) * epsilon(m, n) / radius);
            }
        }
    });
}

void Derivatives::apply(const double* source, double* target) const {
    std::fill_n(target, target_size_, 0);
    for (const Run& run : runs_) {
        add_multiple(run.factor, source + run.source, run.count, target + run.target);
    }
}

void Derivatives::transpose(const double* target, double* source) const {
    std::fill_n(source, source_size_, 0);
    for (const Run& run : runs_) {
        add_multiple(run.factor, target + run.target, run.count, source + run.source);
    }
}

std::vector<Contribution> helmholtz(const Prognostics& state, std::size_t x, std::size_t y,
                                    double factor, int power, std::vector<Contribution> others) {
    others.insert(others.end(),
                  {{x, -factor, Derivative::y, power, state.vorticity, state.levels},
                   {y, factor, Derivative::x, power, state.vorticity, state.levels},
                   {x, factor, Derivative::x, power, state.divergence, state.levels},
                   {y, factor, Derivative::y, power, state.divergence, state.levels}});
    return others;
}

} // namespace wingbeat::models::atmosphere
