#include "cli/plot/raster.hpp"

#include "fields/units.hpp"

#include <array>

namespace wingbeat::cli {
namespace {

constexpr std::array<arma::uword, 2> raster_size{520, 360};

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

Extents extents_of(const PlotAxis& axis) {
    const arma::mat& places = axis.places;
    const bool longitude = axis.kind == Axis::longitude;
    if (places.n_cols == 1) { // Unstructured, so as if the points were spread evenly.
        const double half = (places.max() - places.min()) / std::sqrt(4 * places.n_elem);
        return {places - half, places + half};
    }
    Extents across{places.t(), places.t()};
    reach_neighbours(across, places.t(), longitude);
    Extents cells{across.low.t(), across.high.t()};
    reach_neighbours(cells, places, longitude);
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

/// Unstructured points know no neighbours. Each reaches as far as its sixth nearest, which adapts
/// to a mesh that is refined in places, and to the wide cells near a pole.
void reach_nearest_points(std::array<Extents, 2>& cells, const Section& section,
                          const Raster& raster) {
    const auto around = [&](std::size_t axis, arma::uword point, double reach) {
        const double place = (axis == 0 ? section.x : section.y).places[point];
        const double wider =
            axis == 0 ? 1 / std::max(std::cos(section.y.places[point] * degree), 0.02) : 1;
        cells.at(axis).low[point] = place - reach * wider;
        cells.at(axis).high[point] = place + reach * wider;
        return pixels_over(raster, axis, cells.at(axis).low[point], cells.at(axis).high[point]);
    };
    const arma::uvec placed = arma::find_finite(section.x.places + section.y.places);
    arma::mat counts(arma::size(raster.pixels));
    for (const arma::uword point : placed) {
        counts(around(0, point, 0), around(1, point, 0)) += 1;
    }
    for (const arma::uword point : placed) {
        for (double reach = raster.step[1];
             arma::accu(counts(around(0, point, reach), around(1, point, reach))) < 7 &&
             reach < 90;) {
            reach *= 1.2;
        }
    }
}

/// A straight grid's longitudes need not be stored from west to east.
void sort_along_x(Section& section, arma::mat& values) {
    const arma::mat& places = section.x.places;
    if (places.is_finite() && arma::range(places, 1).max() == 0) {
        const arma::uvec order = arma::stable_sort_index(places.col(0));
        for (arma::mat* each : {&values, &section.x.places, &section.y.places}) {
            *each = each->rows(order).eval();
        }
    }
}

Raster frame_for(const Section& section, const std::array<Extents, 2>& cells) {
    Raster raster{arma::mat(raster_size[0], raster_size[1], arma::fill::value(NAN)), {}, {}, {}};
    for (const std::size_t axis : {0U, 1U}) {
        const PlotAxis& along = axis == 0 ? section.x : section.y;
        double low = cells.at(axis).low.min();
        double high = cells.at(axis).high.max();
        if (along.kind == Axis::latitude) {
            low = std::max(low, -90.0), high = std::min(high, 90.0);
        } else if (along.kind == Axis::longitude && high - low > 360) { // Wide cells at a pole.
            low = (along.places.min() + along.places.max()) / 2 - 180, high = low + 360;
        }
        raster.corner[axis] = low;
        raster.step[axis] =
            (high > low ? high - low : 1) / static_cast<double>(raster_size.at(axis));
        const arma::vec widths = arma::vectorise(cells.at(axis).high - cells.at(axis).low);
        raster.cell[axis] = arma::mean(widths(arma::find_finite(widths))) / raster.step[axis];
    }
    return raster;
}

} // namespace

Raster raster_of(Section section, arma::mat values) {
    sort_along_x(section, values);
    std::array cells{extents_of(section.x), extents_of(section.y)};
    Raster raster = frame_for(section, cells);
    if (values.n_cols == 1) {
        reach_nearest_points(cells, section, raster);
    }
    arma::mat nearest(arma::size(raster.pixels), arma::fill::value(HUGE_VAL));
    const arma::mat sums = cells[0].low + cells[0].high + cells[1].low + cells[1].high;
    for (const arma::uword point : arma::uvec(arma::find_finite(sums))) {
        const auto rows = pixels_over(raster, 0, cells[0].low[point], cells[0].high[point]);
        const auto columns = pixels_over(raster, 1, cells[1].low[point], cells[1].high[point]);
        const auto gap = [&](std::size_t axis, const arma::mat& places, arma::uword pixel) {
            const double apart =
                std::abs(raster.place(axis, static_cast<double>(pixel)) - places[point]);
            return apart <= raster.step[axis] / 2 ? 0 : apart;
        };
        for (arma::uword column = columns.a; column <= columns.b; ++column) {
            for (arma::uword row = rows.a; row <= rows.b; ++row) {
                const double distance =
                    std::hypot(gap(0, section.x.places, row), gap(1, section.y.places, column));
                double& pixel = raster.pixels(row, column);
                double& best = nearest(row, column);
                if (distance < best ||
                    (distance == best && !(std::abs(pixel) > std::abs(values[point])))) {
                    pixel = values[point], best = distance;
                }
            }
        }
    }
    return raster;
}

Raster smoothed(const Raster& raster, const arma::uvec2& pixels) {
    std::array<arma::mat, 2> kernels;
    std::array<arma::uvec, 2> centres;
    for (const std::size_t axis : {0U, 1U}) {
        const arma::uword last = raster_size.at(axis) - 1;
        const double width =
            std::max(0.6 * raster.cell[axis], 0.4 * static_cast<double>(pixels[axis]));
        centres.at(axis) = arma::regspace<arma::uvec>(pixels[axis] / 2, pixels[axis], last);
        const arma::vec gaps = arma::regspace(0, static_cast<double>(last)) / width;
        kernels.at(axis) =
            arma::toeplitz(arma::exp(-arma::square(gaps) / 2)).eval().rows(centres.at(axis));
    }
    const auto blurred = [&](arma::mat values) -> arma::mat {
        return kernels[0] * values.replace(NAN, 0) * kernels[1].t();
    };
    const arma::mat known = 0 * raster.pixels + 1;
    return {blurred(raster.pixels) / blurred(known) % known(centres[0], centres[1]), raster.corner,
            raster.step % pixels, raster.cell / pixels};
}

std::string contour_of(const Raster& raster, double level) {
    std::string lines;
    const std::array<arma::vec2, 5> corners{{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}};
    for (arma::uword column = 0; column + 1 < raster.pixels.n_cols; ++column) {
        for (arma::uword row = 0; row + 1 < raster.pixels.n_rows; ++row) {
            const arma::mat22 square =
                raster.pixels.submat(row, column, row + 1, column + 1) - level;
            const std::array round{square(0, 0), square(1, 0), square(1, 1), square(0, 1),
                                   square(0, 0)};
            std::vector<arma::vec2> ends;
            for (std::size_t side = 0; side < 4; ++side) {
                const double first = round.at(side), second = round.at(side + 1);
                if (std::isfinite(first - second) && (first < 0) != (second < 0)) {
                    const arma::vec2 at =
                        corners.at(side) +
                        first / (first - second) * (corners.at(side + 1) - corners.at(side));
                    ends.push_back({raster.place(0, static_cast<double>(row) + at[0]),
                                    raster.place(1, static_cast<double>(column) + at[1])});
                }
            }
            for (std::size_t at = 1; at < ends.size(); at += 2) {
                lines += fmt::format("{:.9g} {:.9g} {:.4g} {:.4g}\n", ends[at][0], ends[at][1],
                                     ends[at - 1][0] - ends[at][0], ends[at - 1][1] - ends[at][1]);
            }
        }
    }
    return lines;
}

} // namespace wingbeat::cli
