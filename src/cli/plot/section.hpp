// The line or plane of a variable that a picture shows.
#pragma once

#include "formats/format.hpp"

#include <armadillo>

namespace wingbeat::cli {

using namespace io;
using Weight = std::function<double(std::size_t entry)>;

/// The same longitudes, from `west` up to 360 degrees east of that.
inline arma::mat east_from(double west, const arma::mat& longitudes) {
    return longitudes - 360 * arma::floor((longitudes - west) / 360);
}

struct PlotAxis {
    std::string label{};
    std::string units{};
    arma::mat places{}; ///< Of each value.
    bool downward = false;
    Axis kind = Axis::other;
};

struct Section {
    const Variable* variable = nullptr;
    std::string place{};  ///< Such as " at level 850 hPa".
    double level = NAN;   ///< Its value there.
    arma::umat entries{}; ///< Of the state. One column for a line, or an unstructured grid.
    PlotAxis x{};
    PlotAxis y{}; ///< Without places for a line.
};

/// Of the variable, and then at the level, with the largest sum of share(entry).
Section largest_section(const Dataset& state, const Weight& share);

/// Of this variable, as close to the level as it has one.
Section section_near(const Dataset& state, std::size_t variable, double level);

} // namespace wingbeat::cli
