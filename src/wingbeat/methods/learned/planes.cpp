#include "wingbeat/methods/learned/planes.hpp"

#include "wingbeat/problem/lattice.hpp"
#include "wingbeat/support/aligned.hpp"

namespace wingbeat::internal {
namespace {

/// The length up to which an axis is taken to count variables; levels; and levels over two axes.
constexpr std::size_t most_variables = 4;
constexpr std::size_t few_levels = 12;
constexpr std::size_t many_levels = 64;

/// The axis's values lie `stride` apart, in runs of `run` floats.
void fill_border(float* first, const Planes::Axis& axis, std::size_t stride, std::size_t run,
                 std::size_t border, bool repeat_at_walls) {
    const std::size_t last = axis.length - 1;
    for (std::size_t step = 0; step < border && (axis.periodic || repeat_at_walls); ++step) {
        const std::size_t inward = !axis.periodic ? last : step <= last ? step : step % axis.length;
        std::copy_n(first + (last - inward) * stride, run, first - (step + 1) * stride);
        std::copy_n(first + inward * stride, run, first + (last + 1 + step) * stride);
    }
}

} // namespace

const LineKernels& line_kernels() {
    static const auto kernels = kernels_for<LineKernels>(active_isa());
    return kernels;
}

std::vector<std::size_t> space_axes(const Grid& grid) {
    std::vector<std::size_t> space;
    for (std::size_t axis = 0; axis < grid.axes.size(); ++axis) {
        const auto has = [axis](const Grid::Field& field) {
            return std::ranges::count(field.axes, axis) > 0;
        };
        if (grid.axes[axis].length > most_variables && std::ranges::all_of(grid.fields, has)) {
            space.push_back(axis);
        }
    }
    std::ranges::stable_sort(space, {}, [&](std::size_t axis) {
        return std::pair(grid.axes[axis].periodic, grid.axes[axis].length);
    });
    // Levels differ from each other, and only one axis can have a fit for each of its rows.
    while (space.size() > 1) {
        const Grid::Axis& first = grid.axes[space[0]];
        const bool second_wall = space.size() > 2 && !grid.axes[space[1]].periodic;
        if (space.size() <= 3 &&
            (first.periodic || first.length > (second_wall ? many_levels : few_levels))) {
            break;
        }
        space.erase(space.begin());
    }
    return space;
}

std::size_t count_channels(const Grid& grid) {
    const std::vector<std::size_t> space = space_axes(grid);
    std::size_t total = 0;
    for (const Grid::Field& field : grid.fields) {
        std::size_t count = 1;
        for (std::size_t k = 0; k < field.axes.size(); ++k) {
            count *= std::ranges::count(space, field.axes[k]) == 0 ? field.shape[k] : 1;
        }
        total += count;
    }
    return total;
}

Planes::Planes(const Grid& grid) {
    const std::vector<std::size_t> space = space_axes(grid);
    std::vector<std::optional<std::size_t>> roles(grid.axes.size());
    for (std::size_t index = 0; index < space.size(); ++index) {
        const std::size_t role = index + 1 == space.size() ? 2 : index;
        roles[space[index]] = role;
        axes.at(role) = {grid.axes[space[index]].length, grid.axes[space[index]].periodic};
    }
    line_stride_ = round_up(axes[2].length, line_unit) + line_unit;
    inside.zeros((axes[0].length + 2 * border(0)) * (axes[1].length + 2 * border(1)) *
                     line_stride_ +
                 2 * line_unit);
    set_points(arma::ones<arma::fmat>(axes[2].length, lines()), inside.memptr());
    for (const Grid::Field& field : grid.fields) {
        place_field(grid, field, roles);
    }
}

void Planes::place_field(const Grid& grid, const Grid::Field& field,
                         const std::vector<std::optional<std::size_t>>& roles) {
    const std::size_t first_channel = channels_.size();
    for (std::size_t entry = 0, count = Lattice::size_of(field); entry < count; ++entry) {
        Shift position{};
        std::size_t channel = first_channel;
        std::size_t channel_stride = 1;
        std::size_t level_offset = 0;
        std::optional<std::size_t> level;
        for (std::size_t k = field.axes.size(), rest = entry; k-- > 0; rest /= field.shape[k]) {
            const std::size_t along = rest % field.shape[k];
            if (const auto role = roles[field.axes[k]]) {
                position.at(*role) = static_cast<int>(along);
                continue;
            }
            channel += along * channel_stride;
            if (!level && grid.axes[field.axes[k]].length > most_variables) {
                level = along;
                level_offset = along * channel_stride;
            }
            channel_stride *= field.shape[k];
        }
        channels_.resize(std::max(channels_.size(), channel + 1));
        channels_[channel] = {channel - level_offset, level};
        const std::size_t place = channel * size() + line_start(0) + offset(position);
        if (runs.empty() || runs.back().place + runs.back().length != place) {
            runs.push_back({entries, place, 0});
        }
        ++runs.back().length;
        ++entries;
    }
}

std::vector<std::size_t> Planes::long_axes() const {
    std::vector<std::size_t> all{0, 1, 2};
    std::erase_if(all, [this](std::size_t axis) { return axes.at(axis).length == 1; });
    return all;
}

std::ptrdiff_t Planes::offset(const Shift& shift) const {
    const auto middle = static_cast<std::ptrdiff_t>(axes[1].length + 2 * border(1));
    return (shift[0] * middle + shift[1]) * static_cast<std::ptrdiff_t>(line_stride_) + shift[2];
}

std::size_t Planes::line_start(std::size_t line) const {
    return line_unit + offset({static_cast<int>(line / axes[1].length + border(0)),
                               static_cast<int>(line % axes[1].length + border(1)), 0});
}

arma::fmat Planes::points_of(const float* plane) const {
    arma::fmat points(axes[2].length, lines(), arma::fill::none);
    for (std::size_t line = 0; line < lines(); ++line) {
        std::copy_n(plane + line_start(line), points.n_rows, points.colptr(line));
    }
    return points;
}

void Planes::set_points(const arma::fmat& points, float* plane) const {
    for (std::size_t line = 0; line < lines(); ++line) {
        std::copy_n(points.colptr(line), axes[2].length, plane + line_start(line));
    }
}

std::size_t Planes::level_distance(std::size_t first, std::size_t second) const {
    const std::size_t from = channels_[first].level.value_or(channels_[second].level.value_or(0));
    const std::size_t to = channels_[second].level.value_or(from);
    return std::max(from, to) - std::min(from, to);
}

void Planes::fill_borders(float* plane, bool repeat_at_walls) const {
    const Axis& along = axes[2];
    for (std::size_t line = 0; line < lines() && (along.periodic || repeat_at_walls); ++line) {
        float* first = plane + line_start(line);
        if (along.periodic && along.length >= line_border) { // The usual case, in two copies.
            std::copy_n(first + along.length - line_border, line_border, first - line_border);
            std::copy_n(first, line_border, first + along.length);
        } else {
            fill_border(first, along, 1, 1, line_border, repeat_at_walls);
        }
    }
    for (std::size_t outer = 0; border(1) > 0 && outer < axes[0].length; ++outer) {
        fill_border(plane + line_start(outer * axes[1].length) - line_border, axes[1], line_stride_,
                    line_stride_, border(1), repeat_at_walls);
    }
    const auto slab = static_cast<std::size_t>(offset({1, 0, 0}));
    fill_border(plane + line_start(0) - border(1) * line_stride_ - line_border, axes[0], slab, slab,
                border(0), repeat_at_walls);
}

} // namespace wingbeat::internal
