// Values on any grid, as evenly spaced pixels.
#pragma once

#include "cli/plot/section.hpp"

namespace wingbeat::cli {

struct Raster {
    arma::mat pixels; ///< With x down the columns. NaN where there is no value.
    arma::vec2 corner;
    arma::vec2 step;
    arma::vec2 cell; ///< The usual size of a grid cell, in pixels.

    /// The centre of the first pixel is at 0.
    [[nodiscard]] double place(std::size_t axis, double pixel) const {
        return corner[axis] + (pixel + 0.5) * step[axis];
    }
    [[nodiscard]] double end(std::size_t axis) const {
        return place(axis, static_cast<double>(arma::size(pixels)[axis]) - 0.5);
    }
};

/// A pixel shows the nearest point. Of several inside it the largest shows, so no peak is lost.
Raster raster_of(Section section, arma::mat values);

/// A mean over squares of this many pixels, smooth enough to hide the edges of the grid's cells.
Raster smoothed(const Raster& raster, const arma::uvec2& pixels);

/// Where the raster crosses this level, as lines of "x y dx dy".
std::string contour_of(const Raster& raster, double level);

} // namespace wingbeat::cli
