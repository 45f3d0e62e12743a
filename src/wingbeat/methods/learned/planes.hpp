// The state as the learned method holds it: one plane for each variable and level, called a
// channel, over up to three space axes. Each plane has a border, so a neighbour is a fixed offset.
//
// Axis 2 runs along a line. If axis 0 has walls, as latitude has, each of its rows may have
// dynamics of its own.
#pragma once

#include "wingbeat/methods/learned/line_kernels.hpp"
#include "wingbeat/problem.hpp"

#include <array>
#include <optional>

namespace wingbeat::internal {

using Shift = std::array<int, 3>;

/// The axes of a completed grid that run through space, in the order of the planes. The others
/// count variables or levels.
std::vector<std::size_t> space_axes(const Grid& grid);
std::size_t count_channels(const Grid& grid);

class Planes {
  public:
    struct Axis {
        std::size_t length = 1;
        bool periodic = true;
    };
    static constexpr int line_border = 8;
    static constexpr int other_border = 3;

    explicit Planes(const Grid& grid);

    std::array<Axis, 3> axes{};
    /// 1 at each point, and 0 in the borders.
    arma::fvec inside;
    /// Where the entries of the state lie in a matrix of one plane per channel.
    struct Run {
        std::size_t entry, place, length;
    };
    std::vector<Run> runs;
    std::size_t entries = 0;

    [[nodiscard]] std::size_t channels() const { return channels_.size(); }
    [[nodiscard]] std::size_t points() const { return lines() * axes[2].length; }
    /// Those of more than one point.
    [[nodiscard]] std::vector<std::size_t> long_axes() const;

    /// The values in a plane, borders included.
    [[nodiscard]] std::size_t size() const { return inside.n_elem; }
    [[nodiscard]] std::ptrdiff_t offset(const Shift& shift) const;
    [[nodiscard]] std::ptrdiff_t stride(std::size_t axis) const {
        return offset({axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0});
    }

    [[nodiscard]] std::size_t lines() const { return axes[0].length * axes[1].length; }
    [[nodiscard]] std::size_t line_start(std::size_t line) const;
    [[nodiscard]] std::size_t padded_line() const { return line_stride_ - line_unit; }
    [[nodiscard]] std::size_t rows() const { return axes[0].periodic ? 1 : axes[0].length; }

    /// A plane's points without the borders, one column per line; and the way back.
    [[nodiscard]] arma::fmat points_of(const float* plane) const;
    void set_points(const arma::fmat& points, float* plane) const;

    /// How many levels lie between two channels, and the first channel of a variable.
    [[nodiscard]] std::size_t level_distance(std::size_t first, std::size_t second) const;
    [[nodiscard]] std::size_t variable_of(std::size_t channel) const {
        return channels_[channel].variable;
    }

    /// Wraps periodic axes. Past a wall it leaves the border alone, or repeats the last value.
    void fill_borders(float* plane, bool repeat_at_walls = false) const;

  private:
    struct Channel {
        std::size_t variable;
        std::optional<std::size_t> level;
    };

    void place_field(const Grid& grid, const Grid::Field& field,
                     const std::vector<std::optional<std::size_t>>& roles);
    [[nodiscard]] std::size_t border(std::size_t axis) const {
        return axes.at(axis).length > 1 ? other_border : 0;
    }

    std::size_t line_stride_ = 0;
    std::vector<Channel> channels_;
};

} // namespace wingbeat::internal
