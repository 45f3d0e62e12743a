// Semi-implicit leapfrog steps (Robert, Henderson and Turnbull 1972), and their transpose.
//
// With the tendency F, and its part L that makes gravity waves in isothermal air at rest,
//     (next - old) / (2 tau) = F(now) + L ((next + old) / 2 - now),
// so  next = 2 now - old + 2 (1 - tau L)^-1 (tau F(now) + old - now).
// Damping follows, implicitly. All but F is linear, so the tangent model takes the same steps.
#pragma once

#include "models/atmosphere/dynamics.hpp"

#include <functional>

namespace wingbeat::models::atmosphere {

/// The rate of diffusion at degree n.
double diffusion_at(const Design& design, std::size_t n);

class Leapfrog {
  public:
    /// Stage 0 is a forward half step. Stage s > 0 ends at the time s dt.
    using Tendency = std::function<void(std::size_t stage, const Vector& in, Vector& out)>;
    using Observer = std::function<void(std::size_t step, const Vector& state)>;

    Leapfrog(const Equations& equations, Window window);

    [[nodiscard]] std::size_t stages() const { return steps_ + 1; }

    [[nodiscard]] Vector march(Vector now, const Tendency& tendency,
                               const Observer& observe = {}) const;
    /// `transposed` is the transpose of a linear tendency.
    [[nodiscard]] Vector march_transposed(Vector now, const Tendency& transposed) const;

  private:
    struct Stage {
        double tau;
        double filter;
        /// (1 - tau L)^-1 on divergence, temperature and q, for each degree, and its transpose.
        std::vector<Vector> inverse, inverse_transposed;
        Vector retained; ///< What damping leaves of each value.
    };

    [[nodiscard]] const Stage& stage(std::size_t index) const;
    void solve(const std::vector<Vector>& matrices, Vector& state) const;

    const Equations& equations_;
    std::size_t steps_;
    std::vector<Stage> stages_;
};

} // namespace wingbeat::models::atmosphere
