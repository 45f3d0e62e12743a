// Between a spectral state and its fields on the Gaussian grid: u, v and T on each level from the
// top, and then q, each by latitude and longitude. All four maps are linear.
#pragma once

#include "models/atmosphere/derivatives.hpp"
#include "wingbeat/support/isa.hpp"

namespace wingbeat::models::atmosphere {

class Gridded {
  public:
    Gridded(const Sphere& sphere, std::size_t levels, internal::Isa isa);

    /// Where the fields start in a grid, and its size.
    const std::size_t u = 0, v, t, q, size;

    [[nodiscard]] Vector synthesis(const Vector& state) const {
        return to_grid(winds_, false, state);
    }
    /// The state that fits best. It undoes synthesis.
    [[nodiscard]] Vector analysis(Vector grid) const {
        return from_grid(curls_, true, std::move(grid));
    }

    [[nodiscard]] Vector synthesis_transposed(Vector grid) const {
        return from_grid(winds_, false, std::move(grid));
    }
    [[nodiscard]] Vector analysis_transposed(const Vector& state) const {
        return to_grid(curls_, true, state);
    }

  private:
    [[nodiscard]] Vector to_grid(const Derivatives& derivatives, bool by_area,
                                 const Vector& state) const;
    [[nodiscard]] Vector from_grid(const Derivatives& derivatives, bool by_area, Vector grid) const;
    void scale(bool by_area, Vector& grid) const;

    const Sphere& sphere_;
    std::size_t fields_;
    internal::Isa isa_;
    Derivatives winds_, curls_;
};

} // namespace wingbeat::models::atmosphere
