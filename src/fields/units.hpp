#pragma once

#include "fields/dataset.hpp"

#include <numbers>

namespace wingbeat::fields {

constexpr double degree = std::numbers::pi / 180;

/// How far east of `from` a longitude lies: from 0 up to 360.
inline double degrees_east_of(double from, double longitude) {
    return longitude - from - 360 * std::floor((longitude - from) / 360);
}

/// new = scale * old + offset. A difference takes the scale only.
struct Conversion {
    double scale = 1;
    double offset = 0;

    double operator()(double value) const { return scale * value + offset; }
    void apply(Values& values) const {
        if (scale != 1 || offset != 0) {
            std::ranges::transform(values, values.begin(), *this);
        }
    }
};

/// By UDUNITS. Nothing if one is unknown or they measure different things. Units that are not
/// given agree with any.
std::optional<Conversion> conversion(const std::string& from, const std::string& to);
/// Knows too that the same salinity of 35 is labelled with 1, 1e-3 and psu.
std::optional<Conversion> conversion(const Variable& from, const Variable& to);
/// From the variable's units. 1 if they do not convert.
inline double scale_to(const std::string& units, const Variable& from) {
    return conversion(from, {.units = units}).value_or(Conversion{}).scale;
}

bool is_salinity(const Variable& variable);

/// Empty, or a word such as "none" or "unknown".
bool is_unset(const std::string& units);
/// Whether they are given, and convert to `like`.
bool has_units_of(const std::string& units, const std::string& like);

} // namespace wingbeat::fields
