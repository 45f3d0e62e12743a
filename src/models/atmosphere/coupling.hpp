// The dry core, started from a state on any grid and levels, and the way of increments between
// them.
//
// `expand` evaluates the core's fields at the state's points. `reduce` is its adjoint in the sums
// over mass: the same weights, as a quadrature. So neither gains energy, a fast perturbation is
// smooth on the state's grid.
#pragma once

#include "models/atmosphere/air.hpp"
#include "models/atmosphere/core.hpp"

namespace wingbeat::models::atmosphere {

/// A quantity's points, seen from the core's grid.
struct Sampler {
    Sampler(const Sphere& of_core, const Quantity& of, Parity its_parity)
        : sphere(of_core), quantity(of), parity(its_parity),
          remap(sphere.latitude_axis(), sphere.longitudes, of.points) {}

    const Sphere& sphere;
    const Quantity& quantity;
    Parity parity;
    fields::HorizontalRemap remap;

    /// All take any number of fields.
    [[nodiscard]] Vector at_points(std::span<const double> grids) const {
        return remap.apply(grids, parity);
    }
    /// The mean of the values in each cell, by area, and its transpose.
    [[nodiscard]] Vector in_cells(Vector values) const;
    [[nodiscard]] Vector in_cells_transposed(Vector grids) const;
};

/// The core's state that is closest to the air, and the ground's geopotential that goes with it.
struct Start {
    Vector state;
    Vector orography;
};

/// Those of u, v, t, and ps if there is one.
std::vector<Sampler> samplers_of(const Air& air, const Sphere& sphere);

Start start_from(const Air& air, const Core& flat, const std::vector<Sampler>& samplers);

class Coupling {
  public:
    Coupling(std::shared_ptr<const Air> air, const Design& design);

    [[nodiscard]] const std::shared_ptr<const Core>& core() const { return core_; }
    [[nodiscard]] const Vector& start() const { return start_; }

    /// The core's state for a perturbed state: start() + reduce(the perturbation).
    [[nodiscard]] Vector import_from(const double* state) const;
    /// The state's own values + expand(now - start()), into the entries that the core knows.
    void export_to(const Vector& now, double* state) const;

    /// q at the points of ps. It is all that the linearisation of export_to depends on.
    [[nodiscard]] Vector surface_at(const Vector& now) const;

    /// The linearisations of import_from and export_to. The long vectors start as zeros.
    [[nodiscard]] Vector reduce(const double* increment) const;
    void reduce_transposed(const Vector& change, double* increment) const;
    void expand(const Vector& surface, const Vector& change, double* increment) const;
    [[nodiscard]] Vector expand_transposed(const Vector& surface, const double* increment) const;

  private:
    /// The way between the core's levels and a quantity's, in each column of the core's grid.
    struct Vertical {
        std::size_t first;  ///< Of its fields in the core's grid.
        std::size_t layers; ///< How many of them.
        Vector weights{};   ///< By the quantity's level, the core's layer and point.
        Vector masses{};    ///< By the quantity's level and point, over that of a core's layer.
    };

    /// `by_mass` makes these `reduce` and its transpose. Otherwise they are those of `expand`.
    template <class Get> Vector gather(bool by_mass, Get get) const;
    template <class Put> void scatter(bool by_mass, const Vector& change, Put put) const;

    std::shared_ptr<const Air> air_;
    std::shared_ptr<const Core> flat_, core_;
    std::vector<Sampler> samplers_;
    std::vector<Vertical> verticals_;
    Vector start_;
};

} // namespace wingbeat::models::atmosphere
