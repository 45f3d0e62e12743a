// Pictures of increments, drawn by gnuplot.
#pragma once

#include "cli/plot/field_panel.hpp"
#include "wingbeat/perturb.hpp"

namespace wingbeat::cli {

/// Throws unless gnuplot is there, and can draw this kind of file.
void check_plot(const Path& path);

void draw(const Path& path, const std::vector<Panel>& panels);

/// The first perturbation and what it grows into, side by side above a height of `below` pixels.
std::vector<Panel> before_and_after(const State& state, const Norm& norm, const Result& result,
                                    const std::string& title, double below);

/// The leading perturbation, what it grows into, and growth against forecasts. Needs
/// Options::evolved.
void plot(const Path& path, const Result& result, const State& state, const Norm& norm);

} // namespace wingbeat::cli
