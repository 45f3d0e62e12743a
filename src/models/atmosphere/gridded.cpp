#include "models/atmosphere/gridded.hpp"

#include "models/atmosphere/transform.hpp"

#include <algorithm>

namespace wingbeat::models::atmosphere {
namespace {

Derivatives with_scalars(const Sphere& sphere, std::size_t levels, internal::Isa isa, double factor,
                         int power) {
    const Prognostics state{levels};
    return {sphere, state.count, Transform::width_for(state.count, isa),
            helmholtz(state, 0, levels, factor, power,
                      {{state.t, 1, Derivative::none, 0, state.t, levels + 1}})};
}

} // namespace

Gridded::Gridded(const Sphere& sphere, std::size_t levels, internal::Isa isa)
    : v(levels * sphere.points()), t(2 * v), q(3 * v), size(q + sphere.points()), sphere_(sphere),
      fields_(Prognostics{levels}.count), isa_(isa),
      winds_(with_scalars(sphere, levels, isa, 1, -1)),
      curls_(with_scalars(sphere, levels, isa, -1, 0)) {}

void Gridded::scale(bool by_area, Vector& grid) const {
    for (std::size_t first = 0; first < size; first += sphere_.longitudes) {
        const std::size_t j = first / sphere_.longitudes % sphere_.latitudes;
        const double factor =
            (by_area ? sphere_.areas[j] : 1) / (first < t ? sphere_.cosines[j] : 1);
        std::for_each_n(&grid[first], sphere_.longitudes, [factor](double& x) { x *= factor; });
    }
}

Vector Gridded::to_grid(const Derivatives& derivatives, bool by_area, const Vector& state) const {
    Transform transform(sphere_, fields_, isa_);
    derivatives.apply(state.data(), transform.coefficients());
    Vector grid(size);
    transform.to_grid(grid.data());
    scale(by_area, grid);
    return grid;
}

Vector Gridded::from_grid(const Derivatives& derivatives, bool by_area, Vector grid) const {
    Transform transform(sphere_, fields_, isa_);
    scale(by_area, grid);
    transform.to_grid_transposed(grid.data());
    Vector state(sphere_.rows() * fields_);
    derivatives.transpose(transform.coefficients(), state.data());
    return state;
}

} // namespace wingbeat::models::atmosphere
