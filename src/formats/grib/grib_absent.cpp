#include "formats/format.hpp"

namespace wingbeat::io {

std::unique_ptr<Reader> open_grib(const Path& path, const std::optional<Expected>& /*expected*/) {
    reject("{} is GRIB, and this wingbeat was built without ecCodes; install it "
           "(libeccodes-dev) and build again",
           path.string());
}

} // namespace wingbeat::io
