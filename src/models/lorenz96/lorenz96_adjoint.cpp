// The transpose of the Runge-Kutta step itself, so the dot product identity holds to rounding.
#include "models/lorenz96/lorenz96.hpp"
#include "models/reverse_sweep.hpp"

namespace wingbeat::models {
namespace {

/// Entry i is term(i - 2, i - 1, i, i + 1, i + 2) on a ring. Only the ends pay for wrapping.
template <class Term> arma::vec around_ring(std::size_t n, Term term) {
    arma::vec values(n, arma::fill::none);
    for (std::size_t i = 2; i + 2 < n; ++i) {
        values[i] = term(i - 2, i - 1, i, i + 1, i + 2);
    }
    for (const std::size_t i : {std::size_t{0}, std::size_t{1}, n - 2, n - 1}) {
        values[i] = term((i + n - 2) % n, (i + n - 1) % n, i, (i + 1) % n, (i + 2) % n);
    }
    return values;
}

/// start + time * tendency(x)
arma::vec stage(const arma::vec& start, double time, const arma::vec& x, double forcing) {
    return around_ring(x.n_elem, [&](auto left2, auto left, auto i, auto right, auto /*right2*/) {
        return start[i] + time * ((x[right] - x[left2]) * x[left] - x[i] + forcing);
    });
}

/// The transpose of the tendency's Jacobian at x, times g.
arma::vec transposed_tendency(const arma::vec& x, const arma::vec& g) {
    return around_ring(x.n_elem, [&](auto left2, auto left, auto i, auto right, auto right2) {
        return x[left2] * g[left] - x[right] * g[right2] + (x[right2] - x[left]) * g[right] - g[i];
    });
}

void transposed_step(const Lorenz96& lorenz, const arma::vec& x1, arma::mat& gradients) {
    const double dt = lorenz.dt;
    const arma::vec x2 = stage(x1, dt / 2, x1, lorenz.forcing);
    const arma::vec x3 = stage(x1, dt / 2, x2, lorenz.forcing);
    const arma::vec x4 = stage(x1, dt, x3, lorenz.forcing);
    gradients.each_col([&](arma::vec& g) {
        const arma::vec g4 = transposed_tendency(x4, dt / 6 * g);
        const arma::vec g3 = transposed_tendency(x3, dt / 3 * g + dt * g4);
        const arma::vec g2 = transposed_tendency(x2, dt / 3 * g + dt / 2 * g3);
        g += transposed_tendency(x1, dt / 6 * g + dt / 2 * g2) + g2 + g3 + g4;
    });
}

} // namespace

Model Lorenz96::adjoint(arma::vec state, std::size_t steps) const {
    return reverse_sweep(
        std::move(state), steps, [*this](arma::vec& x) { advance_plainly(x, 1); },
        [*this](const arma::vec& x, arma::mat& gradients) {
            transposed_step(*this, x, gradients);
        });
}

} // namespace wingbeat::models
