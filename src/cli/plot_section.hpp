// The line or plane of an increment that a picture shows, and its pixels.
#pragma once

#include "formats/format.hpp"

#include <armadillo>

namespace wingbeat::cli {

struct Section {
    struct Axis {
        std::string label{};
        arma::mat places{}; ///< Of each value.
        bool downward = false;
        bool longitude = false;
    };

    std::string place{};    ///< Such as "t at level 850 hPa".
    std::string quantity{}; ///< Such as "t (K)".
    arma::mat values{};     ///< NaN where missing. One column for a line, or an unstructured grid.
    Axis x{};
    Axis y{}; ///< Without places for a line.
};

/// Of the variable, and then at the level, with the largest sum of weight(entry) * increment^2.
Section largest_section(const io::Dataset& state, const arma::vec& increment,
                        const std::function<double(std::size_t)>& weight);

/// Evenly spaced pixels, with x down the columns. NaN where there is no value.
struct Raster {
    arma::mat pixels;
    arma::vec2 corner;
    arma::vec2 step;
};

/// Where points share a pixel the largest shows, so that no narrow peak is lost.
Raster raster_of(Section section);

} // namespace wingbeat::cli
