// The inverse of minus the Laplacian on a sphere, which gives the flow of a vorticity. It takes
// axis 0 to run from pole to pole, and axis 2 round the globe. If they do not, no term will use it.
#pragma once

#include "wingbeat/methods/learned/waves.hpp"

namespace wingbeat::internal {

class SphericalPotential {
  public:
    explicit SphericalPotential(const Planes& planes);

    void solve(const float* plane, float* potential, bool transposed) const;

  private:
    Waves waves_;
    arma::frowvec widths_;      ///< The cosine of each row's latitude.
    arma::fvec faces_;          ///< The same, between the rows.
    arma::fmat inverse_pivots_; ///< Of one tridiagonal system per zonal wave (down).
};

} // namespace wingbeat::internal
