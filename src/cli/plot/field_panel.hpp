// One panel of a picture: an increment over the flow that it lies in.
#pragma once

#include "cli/plot/section.hpp"
#include "fields/state.hpp"

namespace wingbeat::cli {

/// The sides of a panel, as shares of the picture's width and height.
struct Frame {
    double left;
    double right;
    double bottom;
    double top;
};

/// The start of a panel's script.
std::string panel(const Frame& frame, const std::string& title);

struct FieldPanel {
    Frame frame;
    std::string title;
    std::span<const double> increment;
    /// The variable and level with the largest sum of weight * increment^2 are drawn.
    Weight weight;
    /// Values like the state's. Its wind is drawn as arrows, or else the variable as contours.
    std::span<const double> flow;
    std::span<const double> region{}; ///< Outlined where it is positive. May be empty.
    std::string units_before{};       ///< Such as "K per " for a gradient.
};

std::string field_panel(const fields::State& state, const FieldPanel& shown);

} // namespace wingbeat::cli
