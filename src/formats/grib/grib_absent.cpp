#include "formats/grib/grib.hpp"

#include "wingbeat/support/require.hpp"

namespace wingbeat::io {

std::unique_ptr<Reader> open_grib(const Path& path, const std::optional<Expected>& /*expected*/) {
    internal::reject("{} is GRIB, and this wingbeat was built without ecCodes; install it "
                     "(libeccodes-dev) and build again",
                     path.string());
}

} // namespace wingbeat::io
