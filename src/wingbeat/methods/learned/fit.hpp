// The coefficients of the chosen terms, for each channel and row of the grid. Only the normal
// equations are kept, so a forecast is read once, and memory does not grow with their number.
#pragma once

#include "wingbeat/methods/learned/selection.hpp"

namespace wingbeat::internal {

class Fit {
  public:
    /// A table takes at most about `bytes`.
    Fit(const Layout& layout, const Selection& selection, float rule, double bytes,
        std::size_t threads);

    [[nodiscard]] const Selection& selection() const { return selection_; }

    void add(std::span<const Member> members);

    /// Chooses the ridge, and how far rows learn from each other, by the error on this member.
    /// Then adds it. Returns that error over the one on the members before.
    double tune_on(const Member& member);

    /// Per channel: one row per term, one column per row of the grid.
    [[nodiscard]] std::vector<arma::mat> coefficients() const;

  private:
    /// Per channel, one slice per row: the Gram matrix of the terms and the change.
    using Grams = std::vector<arma::cube>;

    struct Restraint {
        double ridge = 1e-5;
        double sharing = 0;
    };

    [[nodiscard]] Grams grams_of(std::span<const Member> members) const;
    [[nodiscard]] static arma::mat solve(const arma::cube& grams, Restraint restraint);

    const Layout& layout_;
    const Selection& selection_;
    float rule_;
    double bytes_;
    std::size_t threads_;
    Grams grams_;
    std::vector<Restraint> restraints_;
};

} // namespace wingbeat::internal
