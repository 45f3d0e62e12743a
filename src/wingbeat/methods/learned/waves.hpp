// An orthonormal transform of a plane into standing waves: cosines and sines along a periodic
// axis, and sines between walls. The amplitudes are laid out like the points, axis 2 fastest; along
// each axis come all cosines and then all sines.
#pragma once

#include "wingbeat/methods/learned/planes.hpp"

namespace wingbeat::internal {

class AxisWaves {
  public:
    /// With `keep`, the points stay as they are. The number of waves is cut to `most`, and padded
    /// to a
    /// multiple of `unit`.
    AxisWaves(Grid::Axis axis, bool keep, std::size_t unit = 1, std::size_t most = SIZE_MAX);

    std::size_t phases; ///< 2 if there are cosines and sines.
    std::size_t waves;  ///< Of each phase.
    [[nodiscard]] std::size_t size() const { return phases * waves; }

    /// In radians per point.
    [[nodiscard]] double wavenumber(std::size_t index) const;

    /// From points to amplitudes or back. The results are padded to a multiple of `unit`.
    void along_lines(Lines<const float> from, Lines<float> to, std::size_t count, bool back) const;

    /// The same across lines: each point or amplitude is a run of `run` values.
    [[nodiscard]] arma::fvec across_lines(arma::fvec from, std::size_t run, bool back) const;

  private:
    [[nodiscard]] arma::fmat by_fft(const arma::fmat& columns, bool back) const;
    [[nodiscard]] float wave_scale(std::size_t wave) const;

    Grid::Axis axis_;
    bool keep_;
    /// Forward and back, for a short axis, where one product beats the FFT.
    std::array<arma::fmat, 2> matrices_;
};

class Waves {
  public:
    /// With `keep_rows`, axis 0 is not transformed. Axis 2 has only its `most` longest waves.
    Waves(const Planes& planes, bool keep_rows, std::size_t most = SIZE_MAX);

    [[nodiscard]] const AxisWaves& axis(std::size_t index) const { return axes_.at(index); }
    [[nodiscard]] std::size_t size() const {
        return axes_[0].size() * axes_[1].size() * axes_[2].size();
    }

    [[nodiscard]] arma::fvec squared_wavenumbers() const;

    [[nodiscard]] arma::fvec forward(const float* plane) const;
    /// The plane's borders need filling afterwards.
    void back(arma::fvec amplitudes, float* plane) const;

  private:
    const Planes& planes_;
    std::array<AxisWaves, 3> axes_;
};

} // namespace wingbeat::internal
