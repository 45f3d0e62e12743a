#pragma once

#include "fields/dataset.hpp"

namespace wingbeat::fields {

/// new = scale * old + offset. A difference takes the scale only.
struct Conversion {
    double scale = 1;
    double offset = 0;
};

/// By UDUNITS. Nothing if one is unknown or they measure different things. Units that are not
/// given agree with any.
std::optional<Conversion> conversion(const std::string& from, const std::string& to);
/// Knows too that the same salinity of 35 is labelled with 1, 1e-3 and psu.
std::optional<Conversion> conversion(const Variable& from, const Variable& to);

bool is_salinity(const Variable& variable);

/// Empty, or a word such as "none" or "unknown".
bool is_unset(const std::string& units);
/// Whether they are given, and convert to `like`.
bool has_units_of(const std::string& units, const std::string& like);

} // namespace wingbeat::fields
