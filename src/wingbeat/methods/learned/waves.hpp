// A transform of a plane's points into waves that keeps the norm: Fourier modes along a periodic
// axis, and sines between walls. The amplitudes are laid out like the points.
#pragma once

#include "wingbeat/methods/learned/planes.hpp"

namespace wingbeat::internal {

class Waves {
  public:
    explicit Waves(const std::array<Planes::Axis, 3>& axes);

    /// Not if an axis is too long for its matrix. Only a periodic axis 2 does without one.
    [[nodiscard]] bool exist() const { return !squares_.is_empty(); }
    /// The squared wavenumber of each amplitude, in radians per point.
    [[nodiscard]] const arma::fmat& squares() const { return squares_; }

    /// With `keep_rows`, axis 0 is not transformed. Each is the transpose of the other.
    [[nodiscard]] arma::cx_fmat forward(const arma::fmat& points, bool keep_rows) const;
    [[nodiscard]] arma::fmat back(arma::cx_fmat amplitudes, bool keep_rows) const;

    /// The inverse of minus the Laplacian on a sphere, which gives the flow of a vorticity. It
    /// takes axis 0 to run from pole to pole, and axis 2 round the globe. If not, no term will use
    /// it.
    [[nodiscard]] arma::fmat spherical_potential(const arma::fmat& points, bool transposed) const;

  private:
    void across_lines(arma::cx_fmat& amplitudes, bool keep_rows, bool back) const;

    std::size_t length_ = 0;
    /// The half of axis 2's waves that a real line needs: their scales, and their real and
    /// imaginary parts in turns.
    arma::fvec scales_;
    arma::fmat along_;
    std::array<arma::cx_fmat, 2> across_; ///< One column per wave of axes 0 and 1.
    arma::fmat squares_;
};

} // namespace wingbeat::internal
