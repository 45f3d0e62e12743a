// The spectrum and the leading pattern, drawn by gnuplot.
#pragma once

#include "formats/state_file.hpp"
#include "wingbeat/perturb.hpp"

namespace wingbeat::cli {

/// Throws unless gnuplot is there, and can draw this kind of file.
void check_plot(const io::Path& path);

/// `weights` may be empty.
void plot(const io::Path& path, const Result& result, const io::StateFile& state,
          const arma::vec& weights);

} // namespace wingbeat::cli
