#pragma once

#include <optional>
#include <string>

namespace wingbeat::io {

/// new = scale * old + offset. A difference takes the scale only.
struct Conversion {
    double scale = 1;
    double offset = 0;
};

/// By UDUNITS. Nothing if one is unknown or they measure different things. Units that are not
/// given agree with any.
std::optional<Conversion> conversion(const std::string& from, const std::string& to);

} // namespace wingbeat::io
