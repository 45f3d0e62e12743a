#pragma once

#include "wingbeat/problem/coordinates.hpp"

#include <cstdint>
#include <limits>

namespace wingbeat::internal {

/// Where each coordinate of the norm lies on the grid.
class Lattice {
  public:
    using Index = std::uint32_t;
    static constexpr Index none = std::numeric_limits<Index>::max();

    /// Fills in the defaults, and rejects a grid that does not cover a state of this size.
    static Grid completed(Grid grid, std::size_t state_size);

    static std::size_t size_of(const Grid::Field& field);

    Lattice(const Problem& problem, const Coordinates& coordinates);

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] std::size_t rank() const { return grid_.axes.size(); }
    [[nodiscard]] const Grid::Axis& axis(std::size_t index) const { return grid_.axes[index]; }
    [[nodiscard]] const std::vector<Grid::Field>& fields() const { return grid_.fields; }

    /// No distance is assumed along an axis that is very short (it may count variables), or that
    /// some field lacks (a surface field may feel every level). Each of its points is probed apart.
    [[nodiscard]] bool whole(std::size_t axis) const { return whole_[axis]; }

    /// 0 along an axis that the coordinate's field lacks.
    [[nodiscard]] Index position(std::size_t coordinate, std::size_t axis) const {
        return positions_[coordinate * rank() + axis];
    }

    /// From one position to another, the short way round if the axis is periodic.
    [[nodiscard]] std::ptrdiff_t offset(std::size_t axis, Index from, Index to) const;

    /// The coordinate of a field at position_on(axis); `none` if that is masked or off the field.
    template <class Position>
    [[nodiscard]] Index at(std::size_t field, Position position_on) const {
        const Grid::Field& shape = grid_.fields[field];
        std::size_t entry = 0;
        for (std::size_t k = 0; k < shape.axes.size(); ++k) {
            const std::size_t along = position_on(shape.axes[k]);
            if (along >= shape.shape[k]) {
                return none;
            }
            entry = entry * shape.shape[k] + along;
        }
        return coordinate_of_entry_[field_starts_[field] + entry];
    }

  private:
    Grid grid_;
    std::size_t size_;
    std::vector<bool> whole_;
    std::vector<std::size_t> field_starts_;
    std::vector<Index> positions_;
    std::vector<Index> coordinate_of_entry_;
};

} // namespace wingbeat::internal
