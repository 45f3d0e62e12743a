// What a model enforces at once, such as a rigid lid's flow without divergence. No member breaks
// it, so the fit knows nothing of what would. Take every patch of two points along each axis, in
// all channels: a pattern that the members' patches lack is a stencil E with E d = 0. The map
//
//     (I + E^T S E)^-1  =  I - E^T (1 / S + E E^T)^-1 E,        S the strictness,
//
// in the coordinates of the norm, removes what breaks it.
#pragma once

#include "wingbeat/methods/learned/layout.hpp"

#include <span>

namespace wingbeat::internal {

struct Constraints {
    arma::fmat stencils{}; ///< One column each, over the corners of a patch and then the channels.
    arma::fmat strictness{}; ///< Of each (down) at each patch (across). Low where members break it.

    /// Whether the two have the right sizes.
    [[nodiscard]] bool suit(const Planes& planes) const;
};

/// There may be none.
Constraints find_constraints(const Layout& layout, std::span<const Member> members,
                             const Tuning& tuning);

class Enforcement {
  public:
    Enforcement(const Layout& layout, const Constraints& constraints);
    void apply(arma::fmat& increment, bool transposed) const;

  private:
    const Layout& layout_;
    arma::fmat inverse_scales_;
    arma::sp_mat stencils_; ///< E^T.
    arma::mat band_;        ///< The Cholesky factor: each column from the diagonal down.
};

} // namespace wingbeat::internal
