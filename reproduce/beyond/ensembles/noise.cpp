#include "beyond/ensembles/noise.hpp"

#include "wingbeat/start.hpp"

#include <numeric>

namespace wingbeat::reproduce {

Grid completed(Grid grid) {
    if (grid.fields.empty()) {
        std::vector<std::size_t>& axes = grid.fields.emplace_back().axes;
        axes.resize(grid.axes.size());
        std::iota(axes.begin(), axes.end(), 0);
    }
    for (Grid::Field& field : grid.fields) {
        while (field.shape.size() < field.axes.size()) {
            field.shape.push_back(grid.axes[field.axes[field.shape.size()]].length);
        }
    }
    return grid;
}

arma::vec distances_along(const Grid::Axis& axis, std::size_t points, double from) {
    const arma::vec steps = arma::abs(arma::regspace(0, static_cast<double>(points - 1)) - from);
    return axis.periodic ? arma::vec(arma::min(steps, static_cast<double>(points) - steps)) : steps;
}

arma::mat smooth_noise(const Grid& grid, double length, std::size_t count, std::uint64_t seed) {
    arma::mat all(0, count);
    for (const Grid::Field& field : completed(grid).fields) {
        const auto smoother = [&](std::size_t from_last) -> arma::mat {
            if (from_last >= field.shape.size()) {
                return arma::eye(1, 1);
            }
            const std::size_t points = field.shape.rbegin()[static_cast<int>(from_last)];
            const Grid::Axis& axis = grid.axes[field.axes.rbegin()[static_cast<int>(from_last)]];
            const arma::vec bell = arma::exp(-arma::square(
                distances_along(axis, points, 0) / (points > 4 && length > 0 ? length : 1e-3)));
            return arma::normalise(arma::toeplitz(bell), 2, 1);
        };
        const arma::mat along = smoother(0);
        const arma::mat across = smoother(1);
        arma::mat noise = random_vectors(
            std::reduce(field.shape.begin(), field.shape.end(), std::size_t{1}, std::multiplies()),
            count, seed + all.n_rows);
        arma::cube layers(noise.memptr(), along.n_rows, across.n_rows,
                          noise.n_elem / (along.n_rows * across.n_rows), false, true);
        layers.each_slice([&](arma::mat& layer) { layer = along * layer * across.t(); });
        all.insert_rows(all.n_rows, noise);
    }
    return all;
}

} // namespace wingbeat::reproduce
