// The dry core on a flat planet, as a model on its own Gaussian grid. A state is u, v and t, each
// by level from the top, latitude from the north and longitude, and then ps, in m/s, K and Pa.
// any_grid.hpp runs the core on any other grid.
#pragma once

#include "fields/dataset.hpp"
#include "models/atmosphere/core.hpp"
#include "wingbeat/problem.hpp"

#include <cstdint>

namespace wingbeat::models::atmosphere {

/// Lifts a map of one vector, whose result may have another length, to a block.
Model on_columns(std::function<Vector(Vector)> map, std::size_t threads = 1);

/// Times are in seconds.
class Atmosphere {
  public:
    explicit Atmosphere(const Design& design = {}) : core_(std::make_shared<Core>(design)) {}

    [[nodiscard]] const Core& core() const { return *core_; }
    [[nodiscard]] std::size_t size() const { return core_->gridded.size; }

    [[nodiscard]] Model model(double time, std::size_t threads = 1) const;
    /// With `count` equally spaced records. Its steps divide the time between two of them.
    [[nodiscard]] RecordingModel records(double time, std::size_t count,
                                         std::size_t threads = 1) const;
    /// The exact tangent and transpose of records(time, count) at `state`, on the grid.
    [[nodiscard]] StandIn linearisation(const arma::vec& state, double time,
                                        std::size_t count = 1) const;

    /// With names, units and coordinates.
    [[nodiscard]] fields::Dataset labelled(const arma::vec& state) const;

    [[nodiscard]] arma::vec spun_up(double time, std::uint64_t seed) const;

    /// The dry energy per unit mass about 300 K and 1000 hPa, as a mean over the atmosphere.
    [[nodiscard]] Norm energy_norm() const;
    [[nodiscard]] Grid grid() const;
    /// Of each entry, in degrees.
    [[nodiscard]] arma::vec latitudes() const;

    [[nodiscard]] Vector to_spectral(Vector state) const;
    [[nodiscard]] Vector to_state(const Vector& spectral) const;

  private:
    [[nodiscard]] Window window(double time, std::size_t count) const;

    std::shared_ptr<const Core> core_;
};

} // namespace wingbeat::models::atmosphere
