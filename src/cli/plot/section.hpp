// The line or plane of a variable that a picture shows.
#pragma once

#include "fields/dataset.hpp"

#include <armadillo>
#include <functional>

namespace wingbeat::cli {

using Weight = std::function<double(std::size_t entry)>;

struct Section {
    struct Axis {
        std::string label{};
        std::string units{};
        arma::mat places{}; ///< Of each value.
        bool downward = false;
        fields::Axis kind = fields::Axis::other;
    };

    const fields::Variable* variable = nullptr;
    std::string place{};  ///< Such as " at level 850 hPa".
    double level = NAN;   ///< Its value there.
    arma::umat entries{}; ///< Of the state. One column for a line, or an unstructured grid.
    Axis x{};
    Axis y{}; ///< Without places for a line.
};

/// Of the variable, and then at the level, with the largest sum of share(entry).
Section largest_section(const fields::Dataset& state, const Weight& share);

/// Of this variable, as close to the level as it has one.
Section section_near(const fields::Dataset& state, std::size_t variable, double level);

} // namespace wingbeat::cli
