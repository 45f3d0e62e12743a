// Lorenz-96: dx_i/dt = (x_{i+1} - x_{i-2}) x_{i-1} - x_i + F on a ring, by classical Runge-Kutta.
#pragma once

#include "wingbeat/problem.hpp"
#include "wingbeat/support/isa.hpp"

#include <cstdint>

namespace wingbeat::models {

struct Lorenz96 {
    double forcing = 8;
    double dt = 0.01;

    /// The tuned kernel, for any number of variables above 3.
    [[nodiscard]] Model model(std::size_t steps, std::size_t threads = 1,
                              internal::Isa isa = internal::active_isa()) const;

    /// The plain kernel, which gives the same bits on every CPU.
    void advance_plainly(arma::vec& state, std::size_t steps) const;

    /// The transpose of the linearisation of `steps` steps from `state`, for Problem::adjoint.
    [[nodiscard]] Model adjoint(arma::vec state, std::size_t steps) const;

    /// The fixed point plus small noise.
    [[nodiscard]] arma::vec initial_state(std::size_t size, std::uint64_t seed) const;

    [[nodiscard]] static Grid grid(std::size_t size) { return {.axes = {{size, true}}}; }
};

} // namespace wingbeat::models
