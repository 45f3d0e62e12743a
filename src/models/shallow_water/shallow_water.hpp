// The shallow water equations in conservative form, in a basin with reflecting walls, by two-step
// Lax-Wendroff. A state is h, then hu, then hv, each in rows of constant y.
//
// Each step first fills a ring of ghost cells, then updates the interior.
#pragma once

#include "wingbeat/problem.hpp"
#include "wingbeat/support/isa.hpp"

#include <string_view>

namespace wingbeat::models {

enum class Setup {
    /// The state and the norm include the ghost ring, and the energy transform is as printed.
    paper,
    /// The interior only, in the true energy.
    physical,
};

Setup setup_named(std::string_view name);

/// height * exp(-sharpness (x^2 + y^2)), with x and y on 11 points over [-1, 1].
struct Drop {
    std::size_t x = 3; ///< Its first point, counting the ring as 0.
    std::size_t y = 7;
    double height = 1.5;
    double sharpness = 5;
};

struct ShallowWater {
    Setup setup = Setup::physical;
    std::size_t nx = 21; ///< Interior points.
    std::size_t ny = 21;
    double gravity = 9.81;
    double dx = 1;
    double dt = 0.01;

    /// Stored points along each axis, and values in a state.
    [[nodiscard]] std::size_t width() const { return nx + (setup == Setup::paper ? 2 : 0); }
    [[nodiscard]] std::size_t height() const { return ny + (setup == Setup::paper ? 2 : 0); }
    [[nodiscard]] std::size_t size() const { return 3 * width() * height(); }

    /// The tuned kernel.
    [[nodiscard]] Model model(std::size_t steps, std::size_t threads = 1,
                              internal::Isa isa = internal::active_isa()) const;

    /// The plain kernel, which gives the same bits on every CPU.
    void advance_plainly(arma::vec& state, std::size_t steps) const;

    /// The transpose of the linearisation of `steps` steps from `state`, for Problem::adjoint.
    [[nodiscard]] Model adjoint(arma::vec state, std::size_t steps) const;

    /// Still water of depth 1 with drops on it. A drop is cut off at the walls.
    [[nodiscard]] arma::vec initial_state(const std::vector<Drop>& drops = {Drop{}}) const;

    /// (sqrt(g/2) h, sqrt(c h) u, sqrt(c h) v). The energy has c = 1/2; the paper prints c = 1/4.
    [[nodiscard]] Norm energy_norm() const {
        return energy_norm(setup == Setup::paper ? 0.25 : 0.5);
    }
    [[nodiscard]] Norm energy_norm(double kinetic_factor) const;

    [[nodiscard]] Grid grid() const { return {.axes = {{3}, {height()}, {width()}}}; }
};

} // namespace wingbeat::models
