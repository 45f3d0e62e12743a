// The dry spectral core, and its exact linearisation. A state is a table of coefficients
// (sphere.hpp) with the columns of Prognostics. All const functions are thread-safe.
#pragma once

#include "models/atmosphere/gridded.hpp"
#include "models/atmosphere/leapfrog.hpp"

#include <memory>

namespace wingbeat::models::atmosphere {

class Core {
  public:
    /// `orography` is the ground's geopotential on the grid, or empty for a flat planet.
    explicit Core(const Design& design, const Vector& orography = {});
    Core(const Core&) = delete;
    Core& operator=(const Core&) = delete;

    const Equations equations;
    const Sphere& sphere = equations.sphere;
    const Gridded gridded;

    [[nodiscard]] std::size_t size() const { return forcing_.size(); }

    /// Equal steps, as long as this state's winds allow, that divide `seconds` into `legs` parts.
    [[nodiscard]] Window window(const Vector& state, double seconds, std::size_t legs = 1) const;

    /// Without damping.
    void tendency(Dynamics& dynamics, const Vector& state, Vector& rate) const;

    [[nodiscard]] Vector forecast(Vector state, Window window,
                                  const Leapfrog::Observer& observe = {}) const;
    /// Calls keep(index, state) at the end of each of `legs` equal parts of the window.
    void record(Vector state, Window window, std::size_t legs,
                const Leapfrog::Observer& keep) const;

  private:
    Vector forcing_; ///< The part of the tendency that the orography makes.
};

class Linearisation {
  public:
    /// Runs the control forecast. It keeps the flow on the grid for as many steps as fit in
    /// `cache_bytes`, and forms that of the others anew in each call.
    Linearisation(std::shared_ptr<const Core> core, Vector state, Window window,
                  std::size_t cache_bytes = std::size_t{256} << 20U);

    /// The end of the control forecast.
    [[nodiscard]] const Vector& end() const { return end_; }

    [[nodiscard]] Vector tangent(Vector change) const;
    /// The transpose of `tangent`.
    [[nodiscard]] Vector adjoint(Vector change) const;

  private:
    const double* background(Dynamics& dynamics, std::size_t stage, Vector& spare) const;

    std::shared_ptr<const Core> core_;
    Leapfrog leapfrog_;
    std::vector<Vector> trajectory_;
    Vector end_;
    std::size_t cached_stages_ = 0;
    internal::AlignedBuffer cache_{0};
};

} // namespace wingbeat::models::atmosphere
