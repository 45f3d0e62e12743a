// The leading perturbation, what it grows into, and growth against forecasts, drawn by gnuplot.
#pragma once

#include "formats/format.hpp"
#include "wingbeat/perturb.hpp"

namespace wingbeat::cli {

/// Throws unless gnuplot is there, and can draw this kind of file.
void check_plot(const io::Path& path);

/// Needs Result::evolved. The norm decides which variable and level are the largest.
void plot(const io::Path& path, const Result& result, const io::Dataset& state, const Norm& norm);

} // namespace wingbeat::cli
