// From a regular grid and equal layers to any points and levels. The maps are linear, and of the
// fifth order: linear interpolation would lose a fifth of the growth of a singular vector, which is
// only a few points wide and a few layers deep.
#pragma once

#include "fields/dataset.hpp"

#include <array>

namespace wingbeat::fields {

/// On the sphere, in degrees.
struct Points {
    Values latitudes;
    Values longitudes;

    [[nodiscard]] std::size_t size() const { return latitudes.size(); }
    bool operator==(const Points&) const = default;
};

/// The place that lies farthest from all the points, and its distance. All in degrees.
struct Gap {
    double latitude, longitude, distance;
};

/// By sampling, so good to a few tenths of the distance, and never less than about 2 degrees.
Gap widest_gap(const Points& points);

/// A component of a vector changes its sign across a pole.
enum class Parity { scalar, component };

constexpr std::size_t stencil_width = 6;

/// It is exact at a point of the grid.
class HorizontalRemap {
  public:
    /// The grid's latitudes run from north to south, without the poles. Its longitudes run evenly
    /// eastward from 0, and their number is even.
    HorizontalRemap(std::span<const double> latitudes, std::size_t longitudes, const Points& to);

    /// Both take any number of fields, one after another.
    [[nodiscard]] Values apply(std::span<const double> grids, Parity parity) const;
    [[nodiscard]] Values transpose(std::span<const double> values, Parity parity) const;

  private:
    /// Of the grid with a margin all round, beginning at a row or a column.
    struct Stencil {
        std::size_t first;
        std::array<double, stencil_width> weights;
    };
    struct Point {
        std::size_t index;
        Stencil columns;
    };
    /// The points of one latitude share the step from north to south.
    struct Circle {
        Stencil rows;
        std::size_t begin, end; ///< In points_.
        std::size_t west, east; ///< The columns that they need.
    };

    template <class Visit> void for_each_cell(std::size_t fields, Parity parity, Visit visit) const;

    std::size_t rows_, columns_, padded_width_, padded_size_;
    std::vector<Point> points_;
    std::vector<Circle> circles_;
};

/// The weights that take the values of `count` equal layers, top first, to a level at `sigma` that
/// stands for a layer of this thickness. It is exact at one of those layers.
Values vertical_weights(std::size_t count, double sigma, double thickness);

/// One level of a column.
struct Sounding {
    double log_pressure, value;
};

/// Linear in the logarithm of the pressure, in a column that is sorted from the top. The value is
/// constant above it, and goes as pressure^exponent below it.
double value_at(std::span<const Sounding> column, double log_pressure, double exponent);

} // namespace wingbeat::fields
