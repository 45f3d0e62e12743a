#include "cli/plot_section.hpp"

#include <array>

namespace wingbeat::cli {
namespace {

constexpr std::array<arma::uword, 2> raster_size{480, 280};

/// From and to where the cell of each value reaches, along one axis of the picture.
struct Extents {
    arma::mat low;
    arma::mat high;
};

/// Cells reach halfway to their neighbours in the array, in each of its directions.
void reach_neighbours(Extents& cells, const arma::mat& places, bool longitude) {
    for (arma::uword column = 0; column < places.n_cols; ++column) {
        for (arma::uword row = 0; row < places.n_rows; ++row) {
            const auto gap_to = [&](arma::uword other) {
                const double gap = places(other, column) - places(row, column);
                return longitude ? std::remainder(gap, 360) : gap;
            };
            const bool last = row + 1 == places.n_rows;
            const double ahead = last ? -gap_to(row - 1) : gap_to(row + 1);
            const double behind = row == 0 ? -ahead : gap_to(row - 1);
            // Across a seam of the grid, a neighbour in the array is none on the map.
            const double most = 2 * std::min(std::abs(ahead), std::abs(behind));
            cells.low(row, column) += std::max(std::min({ahead / 2, behind / 2, 0.0}), -most);
            cells.high(row, column) += std::min(std::max({ahead / 2, behind / 2, 0.0}), most);
        }
    }
}

Extents extents_of(const Section::Axis& axis) {
    const arma::mat& places = axis.places;
    if (places.n_cols == 1) { // Unstructured, so as if the points were spread evenly.
        const double span = places.max() - places.min();
        const double half = 0.7 * span / std::sqrt(static_cast<double>(places.n_elem));
        return {places - half, places + half};
    }
    Extents across{places.t(), places.t()};
    reach_neighbours(across, places.t(), axis.longitude);
    Extents cells{across.low.t(), across.high.t()};
    reach_neighbours(cells, places, axis.longitude);
    return cells;
}

/// The pixels whose centres lie from `low` to `high`, or else the one between these.
arma::span pixels_over(const Raster& raster, std::size_t axis, double low, double high) {
    const auto pixel = [&](double place, double shift) {
        return static_cast<arma::uword>(
            std::clamp((place - raster.corner[axis]) / raster.step[axis] + shift, 0.0,
                       static_cast<double>(raster_size.at(axis) - 1)));
    };
    const arma::uword middle = pixel((low + high) / 2, 0);
    return arma::span(std::min(pixel(low, 0.5), middle), std::max(pixel(high, -0.5), middle));
}

/// A straight grid's longitudes need not be stored from west to east.
void sort_along_x(Section& section) {
    const arma::mat& places = section.x.places;
    if (places.is_finite() && arma::range(places, 1).max() == 0) {
        const arma::uvec order = arma::stable_sort_index(places.col(0));
        for (arma::mat* each : {&section.values, &section.x.places, &section.y.places}) {
            *each = each->rows(order).eval();
        }
    }
}

} // namespace

Raster raster_of(Section section) {
    sort_along_x(section);
    const std::array cells{extents_of(section.x), extents_of(section.y)};
    Raster raster{
        arma::mat(raster_size[0], raster_size[1], arma::fill::value(arma::datum::nan)), {}, {}};
    for (const std::size_t axis : {0U, 1U}) {
        raster.corner[axis] = cells.at(axis).low.min();
        const double span = cells.at(axis).high.max() - raster.corner[axis];
        raster.step[axis] = (span > 0 ? span : 1) / static_cast<double>(raster_size.at(axis));
    }
    if (section.x.longitude && raster.step[0] * raster_size[0] > 360) { // Wide cells at a pole.
        raster.corner[0] = (section.x.places.min() + section.x.places.max()) / 2 - 180;
        raster.step[0] = 360.0 / raster_size[0];
    }
    const arma::mat sums = cells[0].low + cells[0].high + cells[1].low + cells[1].high;
    for (const arma::uword point : arma::uvec(arma::find_finite(section.values + sums))) {
        const double value = section.values[point];
        raster
            .pixels(pixels_over(raster, 0, cells[0].low[point], cells[0].high[point]),
                    pixels_over(raster, 1, cells[1].low[point], cells[1].high[point]))
            .transform(
                [value](double old) { return std::abs(old) > std::abs(value) ? old : value; });
    }
    return raster;
}

} // namespace wingbeat::cli
