// One panel of a picture: an increment over the flow that it lies in.
#pragma once

#include "cli/plot/section.hpp"
#include "fields/state.hpp"

namespace wingbeat::cli {

constexpr double picture_width = 1400;
constexpr double panel_width = 490;

/// In pixels from the picture's lower left corner.
struct Frame {
    double left;
    double bottom;
    double height; ///< The most that a map may take.
};

struct Panel {
    Frame frame;
    std::string title;
    std::string script;
};

/// For gnuplot.
std::string as_string(std::string text);

struct FieldPanel {
    Frame frame;
    std::string title;
    std::span<const double> increment;
    /// The variable and level with the largest sum of weight * increment^2 are drawn.
    Weight weight;
    /// Values like the state's. Its wind is drawn as arrows, or else the variable as contours.
    std::span<const double> flow;
    std::span<const double> region{}; ///< Outlined where it is positive. May be empty.
};

Panel field_panel(const State& state, const FieldPanel& shown);

} // namespace wingbeat::cli
