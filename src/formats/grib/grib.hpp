// GRIB through ecCodes. The messages of one parameter and type of level make one variable.
#pragma once

#include "formats/format.hpp"

namespace wingbeat::io {

inline bool is_grib(std::string_view first_bytes) {
    // A bulletin's heading may come first. The eighth byte of a message is its edition.
    const std::size_t at = first_bytes.substr(0, 256).find("GRIB");
    return at != std::string_view::npos && first_bytes.size() > at + 7 &&
           (first_bytes[at + 7] == 1 || first_bytes[at + 7] == 2);
}

/// In a build without ecCodes it throws, and says so.
std::unique_ptr<Reader> open_grib(const Path& path, const std::optional<Expected>& expected);

} // namespace wingbeat::io
