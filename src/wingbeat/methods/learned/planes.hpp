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

class Planes {
  public:
    /// The grid is completed. No entry is active yet.
    explicit Planes(const Grid& grid);

    static std::size_t channels_of(const Grid& grid);

    static constexpr int line_border = 8;
    static constexpr int other_border = 3;

    [[nodiscard]] std::size_t channels() const { return channels_.size(); }
    [[nodiscard]] const Grid::Axis& axis(std::size_t index) const { return axes_.at(index); }
    /// Whether the axes could be latitude and longitude.
    [[nodiscard]] bool may_be_sphere() const {
        return rows() > 1 && axes_[1].length == 1 && axes_[2].periodic;
    }
    [[nodiscard]] std::size_t points() const { return lines() * axes_[2].length; }

    /// The values in a plane, borders included.
    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] std::ptrdiff_t offset(const Shift& shift) const;

    [[nodiscard]] std::size_t lines() const { return axes_[0].length * axes_[1].length; }
    [[nodiscard]] std::size_t line_start(std::size_t line) const;
    /// How many lines in a row lie the same distance apart, and that distance.
    [[nodiscard]] std::pair<std::size_t, std::size_t> evenly_spaced_lines() const {
        return {axes_[1].length > 1 ? axes_[1].length : lines(), line_stride_};
    }
    [[nodiscard]] std::size_t padded_line() const { return line_stride_ - line_unit; }

    [[nodiscard]] std::size_t rows() const { return axes_[0].periodic ? 1 : axes_[0].length; }
    [[nodiscard]] std::size_t row_of(std::size_t line) const { return line * rows() / lines(); }

    /// How many levels lie between two channels, and whether they are levels of one variable.
    [[nodiscard]] std::size_t level_distance(std::size_t first, std::size_t second) const;
    [[nodiscard]] std::size_t variable_of(std::size_t channel) const {
        return channels_[channel].variable;
    }

    /// Where a state entry lies in a matrix of one plane per channel.
    [[nodiscard]] std::size_t place(std::size_t entry) const { return places_[entry]; }
    [[nodiscard]] std::size_t entries() const { return places_.size(); }

    /// Calls visit(entry, channel, place) in the order of the entries.
    template <class Visit> void for_each_entry(Visit visit) const {
        for (std::size_t entry = 0, channel = 0; entry < places_.size(); ++entry) {
            const std::size_t place = places_[entry];
            if (place - channel * size_ >= size_) { // Divides only where the channel changes.
                channel = place / size_;
            }
            visit(entry, channel, place);
        }
    }

    /// 1 at each entry that moves, and 1 at each point; 0 elsewhere, and in the borders.
    arma::fmat active;
    arma::fvec inside;

    /// Wraps periodic axes. Past a wall it leaves the border alone, or repeats the last value.
    void fill_borders(float* plane, bool repeat_at_walls = false) const;

  private:
    struct Channel {
        std::size_t variable;
        std::optional<std::size_t> level;
    };

    void place_field(const Grid& grid, const Grid::Field& field, const std::vector<int>& roles);

    std::array<Grid::Axis, 3> axes_{{{1, true}, {1, true}, {1, true}}};
    std::array<std::size_t, 2> borders_{};
    std::size_t line_stride_ = 0;
    std::size_t size_ = 0;
    std::vector<Channel> channels_;
    std::vector<std::size_t> places_;
};

} // namespace wingbeat::internal
