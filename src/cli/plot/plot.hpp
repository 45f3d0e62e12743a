// Pictures of increments, drawn by gnuplot.
#pragma once

#include "cli/plot/field_panel.hpp"
#include "formats/whole_file.hpp"
#include "wingbeat/perturb.hpp"

namespace wingbeat::cli {

/// Throws unless gnuplot is there, and can draw this kind of file.
void check_plot(const io::Path& path);

/// The script holds panels, such as those of field_panel.
void draw(const io::Path& path, const std::string& script);

/// The leading perturbation, what it grows into, and growth against forecasts. Needs
/// Options::evolved.
void plot(const io::Path& path, const Result& result, const fields::State& state, const Norm& norm);

} // namespace wingbeat::cli
