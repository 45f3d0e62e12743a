#include "fields/remap.hpp"

#include "fields/sphere.hpp"

namespace wingbeat::fields {
namespace {

using Weights = std::array<double, stencil_width>;
constexpr std::size_t remap_margin = stencil_width / 2;

/// Lagrange's, at x.
Weights polynomial_weights(const double* nodes, double x) {
    Weights weights;
    for (std::size_t i = 0; i < stencil_width; ++i) {
        double above = 1, below = 1;
        for (std::size_t other = 0; other < stencil_width; ++other) {
            above *= other == i ? 1 : x - nodes[other];
            below *= other == i ? 1 : nodes[i] - nodes[other];
        }
        weights[i] = above / below;
    }
    return weights;
}

/// For even nodes, at this fraction of the way between the middle two.
Weights even_weights(double fraction) {
    constexpr Weights nodes{-2, -1, 0, 1, 2, 3};
    return polynomial_weights(nodes.data(), fraction);
}

/// Of `count` values with a margin at both ends, in which they are mirrored.
std::size_t mirrored(std::size_t padded, std::size_t count) {
    const std::size_t turn = (padded + 4 * count - remap_margin) % (2 * count);
    return turn < count ? turn : 2 * count - 1 - turn;
}

} // namespace

Gap widest_gap(const Points& points) {
    constexpr std::size_t probes = 800, most_points = 40000;
    // Multiples of the golden ratio spread evenly, and follow no row or column of a grid.
    const auto scattered = [](std::size_t i) {
        return std::fmod(static_cast<double>(i) * std::numbers::phi, 1);
    };
    std::vector<std::array<double, 3>> chosen;
    for (std::size_t i = 0; i < std::min(points.size(), most_points); ++i) {
        const auto any =
            static_cast<std::size_t>(scattered(i) * static_cast<double>(points.size()));
        const std::size_t point = points.size() <= most_points ? i : any;
        chosen.push_back(unit_vector(points.latitudes[point], points.longitudes[point]));
    }
    Gap widest{0, 0, 0};
    for (std::size_t i = 0; i < probes; ++i) {
        Gap gap{std::asin(1 - 2 * static_cast<double>(i) / (probes - 1)) / degree,
                360 * scattered(i), 0};
        const auto probe = unit_vector(gap.latitude, gap.longitude);
        const double enough = std::cos(widest.distance * degree);
        double nearest = -1;
        for (auto point = chosen.begin(); point != chosen.end() && nearest < enough; ++point) {
            nearest = std::max(nearest,
                               std::inner_product(probe.begin(), probe.end(), point->begin(), 0.0));
        }
        gap.distance = std::acos(std::min(nearest, 1.0)) / degree;
        widest = gap.distance > widest.distance ? gap : widest;
    }
    return widest;
}

HorizontalRemap::HorizontalRemap(std::span<const double> latitudes, std::size_t longitudes,
                                 const Points& to)
    : rows_(latitudes.size()), columns_(longitudes), padded_width_(columns_ + stencil_width),
      padded_size_((rows_ + stencil_width) * padded_width_) {
    Values nodes; // A meridian goes on beyond the poles.
    for (std::size_t row = 0; row < rows_ + stencil_width; ++row) {
        const double latitude = latitudes[mirrored(row, rows_)];
        nodes.push_back(row < remap_margin            ? 180 - latitude
                        : row >= remap_margin + rows_ ? -180 - latitude
                                                      : latitude);
    }
    Shape order = counting(to.size());
    std::ranges::stable_sort(order, std::greater(), [&](auto i) { return to.latitudes[i]; });
    points_.reserve(order.size());
    for (const std::size_t index : order) {
        const double latitude = to.latitudes[index];
        if (points_.empty() || latitude != to.latitudes[points_.back().index]) {
            const auto first = static_cast<std::size_t>(
                std::ranges::lower_bound(latitudes, latitude, std::greater()) - latitudes.begin());
            const Stencil rows{first, polynomial_weights(&nodes[first], latitude)};
            circles_.push_back({rows, points_.size(), 0, padded_width_, 0});
        }
        const double turns = to.longitudes[index] / 360;
        const double place = (turns - std::floor(turns)) * static_cast<double>(columns_);
        const std::size_t first = static_cast<std::size_t>(place) % columns_ + 1;
        points_.push_back({index, {first, even_weights(place - std::floor(place))}});
        Circle& circle = circles_.back();
        circle.end = points_.size();
        circle.west = std::min(circle.west, first);
        circle.east = std::max(circle.east, first + stencil_width);
    }
}

/// Calls visit(cell with margins, cell of the grid, sign).
template <class Visit>
void HorizontalRemap::for_each_cell(std::size_t fields, Parity parity, Visit visit) const {
    std::size_t cell = 0;
    for (std::size_t field = 0; field < fields; ++field) {
        for (std::size_t row = 0; row < rows_ + stencil_width; ++row) {
            const bool beyond = row < remap_margin || row >= remap_margin + rows_;
            const std::size_t first = (field * rows_ + mirrored(row, rows_)) * columns_;
            std::size_t column = (beyond ? columns_ / 2 : columns_) - remap_margin;
            for (std::size_t i = 0; i < padded_width_; ++i) {
                visit(cell++, first + column, beyond && parity == Parity::component ? -1 : 1);
                column = column + 1 == columns_ ? 0 : column + 1;
            }
        }
    }
}

Values HorizontalRemap::apply(std::span<const double> grids, Parity parity) const {
    const std::size_t fields = grids.size() / (rows_ * columns_);
    Values padded(fields * padded_size_), line(padded_width_);
    for_each_cell(fields, parity,
                  [&](auto to, auto from, int sign) { padded[to] = sign * grids[from]; });
    const auto sum = [](const Stencil& at, const double* values, std::size_t stride) {
        double total = 0;
#pragma GCC unroll 6
        for (std::size_t i = 0; i < stencil_width; ++i) {
            total += at.weights[i] * values[(at.first + i) * stride];
        }
        return total;
    };
    Values values(fields * points_.size());
    for (const Circle& circle : circles_) {
        for (std::size_t field = 0; field < fields; ++field) {
            for (std::size_t column = circle.west; column < circle.east; ++column) {
                line[column] =
                    sum(circle.rows, &padded[field * padded_size_ + column], padded_width_);
            }
            double* out = &values[field * points_.size()];
            for (const Point& point :
                 std::span(&points_[circle.begin], circle.end - circle.begin)) {
                out[point.index] = sum(point.columns, line.data(), 1);
            }
        }
    }
    return values;
}

Values HorizontalRemap::transpose(std::span<const double> values, Parity parity) const {
    const std::size_t fields = values.size() / points_.size();
    Values padded(fields * padded_size_), line(padded_width_);
    const auto scatter = [](double value, const Stencil& at, double* sums, std::size_t stride) {
#pragma GCC unroll 6
        for (std::size_t i = 0; i < stencil_width; ++i) {
            sums[(at.first + i) * stride] += at.weights[i] * value;
        }
    };
    for (const Circle& circle : circles_) {
        for (std::size_t field = 0; field < fields; ++field) {
            const double* in = &values[field * points_.size()];
            for (const Point& point :
                 std::span(&points_[circle.begin], circle.end - circle.begin)) {
                scatter(in[point.index], point.columns, line.data(), 1);
            }
            for (std::size_t column = circle.west; column < circle.east; ++column) {
                scatter(std::exchange(line[column], 0), circle.rows,
                        &padded[field * padded_size_ + column], padded_width_);
            }
        }
    }
    Values grids(fields * rows_ * columns_);
    for_each_cell(fields, parity,
                  [&](auto from, auto to, int sign) { grids[to] += sign * padded[from]; });
    return grids;
}

// A level that stands for a thicker layer takes the mean over the rest of it. Otherwise it would
// pass off the finest structure as that of its whole layer, and gain energy.
Values vertical_weights(std::size_t count, double sigma, double thickness) {
    const auto layers = static_cast<double>(count);
    const double excess = std::sqrt(std::max(0.0, std::pow(thickness * layers, 2) - 1));
    const double samples = std::ceil(2 * excess + 1e-9);
    Values weights(count);
    for (int sample = 0; sample < samples; ++sample) {
        const double offset = excess * ((sample + 0.5) / samples - 0.5);
        const double place = std::clamp(sigma * layers + offset, 0.0, layers) + 0.5;
        const Weights stencil = even_weights(place - std::floor(place));
        for (std::size_t i = 0; i < stencil_width; ++i) {
            weights[mirrored(static_cast<std::size_t>(place) + i, count)] += stencil[i] / samples;
        }
    }
    return weights;
}

double value_at(std::span<const Sounding> column, double log_pressure, double exponent) {
    const auto below = std::ranges::lower_bound(column, log_pressure, {}, &Sounding::log_pressure);
    if (below == column.begin()) {
        return below->value;
    }
    const Sounding above = *(below - 1);
    const double distance = log_pressure - above.log_pressure;
    return below == column.end() ? above.value * std::exp(exponent * distance)
                                 : std::lerp(above.value, below->value,
                                             distance / (below->log_pressure - above.log_pressure));
}

} // namespace wingbeat::fields
