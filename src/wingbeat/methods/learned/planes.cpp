#include "wingbeat/methods/learned/planes.hpp"

#include "wingbeat/problem/lattice.hpp"
#include "wingbeat/support/aligned.hpp"

#include <map>

namespace wingbeat::internal {
namespace {

constexpr std::size_t longest_variables = 4;
constexpr std::size_t few_levels = 12;
constexpr std::size_t many_levels = 64;
constexpr int counts_channels = -1;

/// For each axis of the grid, its place among the three space axes, or counts_channels.
std::vector<int> roles_of(const Grid& grid) {
    std::vector<std::size_t> space;
    for (std::size_t axis = 0; axis < grid.axes.size(); ++axis) {
        const auto has = [axis](const Grid::Field& field) {
            return std::ranges::count(field.axes, axis) > 0;
        };
        if (grid.axes[axis].length > longest_variables && std::ranges::all_of(grid.fields, has)) {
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
    std::vector<int> roles(grid.axes.size(), counts_channels);
    for (std::size_t index = 0; index < space.size(); ++index) {
        roles[space[index]] = index + 1 == space.size() ? 2 : static_cast<int>(index);
    }
    return roles;
}

/// `count` values lie `stride` apart, in runs of `run` floats.
void fill_border(float* first, const Grid::Axis& axis, std::size_t stride, std::size_t run,
                 std::size_t border, bool repeat_at_walls) {
    if (!axis.periodic && !repeat_at_walls) {
        return;
    }
    const std::size_t last = axis.length - 1;
    for (std::size_t step = 0; step < border; ++step) {
        const std::size_t inward = axis.periodic ? step % axis.length : last;
        std::copy_n(first + (last - inward) * stride, run, first - (step + 1) * stride);
        std::copy_n(first + inward * stride, run, first + (last + 1 + step) * stride);
    }
}

} // namespace

const LineKernels& line_kernels() {
    static const auto kernels = kernels_for<LineKernels>(active_isa());
    return kernels;
}

Planes::Planes(const Grid& grid) {
    const std::vector<int> roles = roles_of(grid);
    for (std::size_t axis = 0; axis < roles.size(); ++axis) {
        if (roles[axis] != counts_channels) {
            axes_.at(roles[axis]) = grid.axes[axis];
        }
    }
    for (std::size_t axis = 0; axis < 2; ++axis) {
        borders_.at(axis) = axes_.at(axis).length > 1 ? other_border : 0;
    }
    line_stride_ = round_up(axes_[2].length, line_unit) + line_unit;
    size_ =
        (axes_[0].length + 2 * borders_[0]) * (axes_[1].length + 2 * borders_[1]) * line_stride_ +
        2 * line_unit;
    for (const Grid::Field& field : grid.fields) {
        place_field(grid, field, roles);
    }
    inside.zeros(size_);
    for (std::size_t line = 0; line < lines(); ++line) {
        std::fill_n(&inside[line_start(line)], axes_[2].length, 1.0F);
    }
}

std::size_t Planes::channels_of(const Grid& grid) {
    const std::vector<int> roles = roles_of(grid);
    std::size_t total = 0;
    for (const Grid::Field& field : grid.fields) {
        std::size_t count = 1;
        for (std::size_t k = 0; k < field.axes.size(); ++k) {
            count *= roles[field.axes[k]] == counts_channels ? field.shape[k] : 1;
        }
        total += count;
    }
    return total;
}

void Planes::place_field(const Grid& grid, const Grid::Field& field,
                         const std::vector<int>& roles) {
    const std::size_t first_channel = channels_.size();
    for (std::size_t entry = 0; entry < Lattice::size_of(field); ++entry) {
        Shift position{};
        std::size_t channel = 0;
        std::size_t channel_stride = 1;
        std::size_t level_offset = 0;
        std::optional<std::size_t> level;
        for (std::size_t k = field.axes.size(), rest = entry; k-- > 0; rest /= field.shape[k]) {
            const std::size_t along = rest % field.shape[k];
            if (const int role = roles[field.axes[k]]; role != counts_channels) {
                position.at(role) = static_cast<int>(along);
                continue;
            }
            channel += along * channel_stride;
            if (!level && grid.axes[field.axes[k]].length > longest_variables) {
                level = along;
                level_offset = along * channel_stride;
            }
            channel_stride *= field.shape[k];
        }
        channel += first_channel;
        channels_.resize(std::max(channels_.size(), channel + 1));
        channels_[channel] = {channel - level_offset, level};
        places_.push_back(channel * size_ + line_start(0) + offset(position));
    }
}

std::ptrdiff_t Planes::offset(const Shift& shift) const {
    const auto middle = static_cast<std::ptrdiff_t>(axes_[1].length + 2 * borders_[1]);
    return (shift[0] * middle + shift[1]) * static_cast<std::ptrdiff_t>(line_stride_) + shift[2];
}

std::size_t Planes::line_start(std::size_t line) const {
    return line_unit + offset({static_cast<int>(line / axes_[1].length + borders_[0]),
                               static_cast<int>(line % axes_[1].length + borders_[1]), 0});
}

std::size_t Planes::level_distance(std::size_t first, std::size_t second) const {
    const std::size_t from = channels_[first].level.value_or(channels_[second].level.value_or(0));
    const std::size_t to = channels_[second].level.value_or(from);
    return std::max(from, to) - std::min(from, to);
}

void Planes::fill_borders(float* plane, bool repeat_at_walls) const {
    const Grid::Axis& along = axes_[2];
    for (std::size_t line = 0; line < lines(); ++line) {
        float* first = plane + line_start(line);
        if (along.periodic && along.length >= line_border) { // The usual case, without a division.
            std::copy_n(first + along.length - line_border, line_border, first - line_border);
            std::copy_n(first, line_border, first + along.length);
        } else {
            fill_border(first, along, 1, 1, line_border, repeat_at_walls);
        }
    }
    for (std::size_t outer = 0; borders_[1] > 0 && outer < axes_[0].length; ++outer) {
        fill_border(plane + line_start(outer * axes_[1].length) - line_border, axes_[1],
                    line_stride_, line_stride_, borders_[1], repeat_at_walls);
    }
    const auto slab = static_cast<std::size_t>(offset({1, 0, 0}));
    fill_border(plane + line_start(0) - borders_[1] * line_stride_ - line_border, axes_[0], slab,
                slab, borders_[0], repeat_at_walls);
}

} // namespace wingbeat::internal
