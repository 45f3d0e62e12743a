#include "models/plain_kernels.hpp"

#include <vector>

namespace wingbeat::models {
inline namespace WINGBEAT_PLAIN_NAMESPACE {

void advance_lorenz96_plainly(const Lorenz96Run& run, double* state) {
    const std::size_t n = run.size;
    const auto tendency = [&](const double* x, std::vector<double>& k) {
        k[0] = (x[1] - x[n - 2]) * x[n - 1] - x[0] + run.forcing;
        k[1] = (x[2] - x[n - 1]) * x[0] - x[1] + run.forcing;
        for (std::size_t i = 2; i + 1 < n; ++i) {
            k[i] = (x[i + 1] - x[i - 2]) * x[i - 1] - x[i] + run.forcing;
        }
        k[n - 1] = (x[0] - x[n - 3]) * x[n - 2] - x[n - 1] + run.forcing;
    };
    std::vector<double> trial(n);
    const auto ahead = [&](double time, const std::vector<double>& k) {
        for (std::size_t i = 0; i < n; ++i) {
            trial[i] = state[i] + time * k[i];
        }
        return trial.data();
    };
    std::vector<double> k1(n);
    std::vector<double> k2(n);
    std::vector<double> k3(n);
    std::vector<double> k4(n);
    const double dt = run.dt;
    for (std::size_t step = 0; step < run.steps; ++step) {
        tendency(state, k1);
        tendency(ahead(dt / 2, k1), k2);
        tendency(ahead(dt / 2, k2), k3);
        tendency(ahead(dt, k3), k4);
        for (std::size_t i = 0; i < n; ++i) {
            state[i] += dt / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
        }
    }
}

} // namespace WINGBEAT_PLAIN_NAMESPACE
} // namespace wingbeat::models
