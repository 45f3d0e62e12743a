#include "wingbeat/problem/lattice.hpp"

#include "wingbeat/support/require.hpp"

#include <numeric>

namespace wingbeat::internal {
namespace {

constexpr std::size_t longest_variable_axis = 4;

} // namespace

std::size_t Lattice::size_of(const Grid::Field& field) {
    return std::reduce(field.shape.begin(), field.shape.end(), std::size_t{1}, std::multiplies());
}

Grid Lattice::completed(Grid grid, std::size_t state_size) {
    if (grid.axes.empty()) {
        grid.axes.push_back({state_size});
    }
    if (grid.fields.empty()) {
        std::vector<std::size_t>& axes = grid.fields.emplace_back().axes;
        axes.resize(grid.axes.size());
        std::iota(axes.begin(), axes.end(), 0);
    }
    std::size_t total = 0;
    for (Grid::Field& field : grid.fields) {
        const bool staggered = !field.shape.empty();
        require(!staggered || field.shape.size() == field.axes.size(),
                "a field has {} axes but {} lengths", field.axes.size(), field.shape.size());
        for (std::size_t k = 0; k < field.axes.size(); ++k) {
            const std::size_t axis = field.axes[k];
            require(axis < grid.axes.size() && std::ranges::count(field.axes, axis) == 1,
                    "a field uses axis {} twice, or the grid's {} axes do not include it", axis,
                    grid.axes.size());
            if (!staggered) {
                field.shape.push_back(grid.axes[axis].length);
            }
            require(field.shape[k] <= grid.axes[axis].length,
                    "a field has {} points on an axis of {}", field.shape[k],
                    grid.axes[axis].length);
        }
        total += size_of(field);
    }
    require(total == state_size, "the grid has {} points, but the state has {} values", total,
            state_size);
    return grid;
}

Lattice::Lattice(const Problem& problem, const Coordinates& coordinates)
    : grid_(completed(problem.grid, problem.state.n_elem)),
      size_(coordinates.size()), field_starts_{0}, positions_(size_ * rank()),
      coordinate_of_entry_(problem.state.n_elem, none) {
    require(problem.state.n_elem < none, "local probing takes at most {} values", none - 1);
    for (std::size_t axis = 0; axis < rank(); ++axis) {
        whole_.push_back(grid_.axes[axis].length <= longest_variable_axis ||
                         std::ranges::any_of(grid_.fields, [axis](const Grid::Field& field) {
                             return std::ranges::count(field.axes, axis) == 0;
                         }));
    }
    for (const Grid::Field& field : grid_.fields) {
        field_starts_.push_back(field_starts_.back() + size_of(field));
    }
    std::size_t field = 0;
    for (std::size_t coordinate = 0; coordinate < size_; ++coordinate) {
        const std::size_t entry = coordinates.entry(coordinate);
        coordinate_of_entry_[entry] = static_cast<Index>(coordinate);
        while (entry >= field_starts_[field + 1]) {
            ++field;
        }
        const Grid::Field& shape = grid_.fields[field];
        std::size_t rest = entry - field_starts_[field];
        for (std::size_t k = shape.axes.size(); k-- > 0; rest /= shape.shape[k]) {
            positions_[coordinate * rank() + shape.axes[k]] =
                static_cast<Index>(rest % shape.shape[k]);
        }
    }
}

std::ptrdiff_t Lattice::offset(std::size_t axis, Index from, Index to) const {
    const auto length = static_cast<std::ptrdiff_t>(grid_.axes[axis].length);
    const std::ptrdiff_t direct = static_cast<std::ptrdiff_t>(to) - from;
    if (!grid_.axes[axis].periodic || 2 * std::abs(direct) <= length) {
        return direct;
    }
    return direct > 0 ? direct - length : direct + length;
}

} // namespace wingbeat::internal
