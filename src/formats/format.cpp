#include "formats/format.hpp"

#include "formats/grib/grib.hpp"
#include "formats/netcdf/netcdf.hpp"
#include "formats/npy/npy.hpp"
#include "formats/text/text.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace wingbeat::io {
namespace {

/// Text takes whatever is left, so it comes last.
const std::vector<Format>& formats() {
    static const std::vector<Format> table{
        {".npy", {".npy"}, false, is_npy, open_npy, create_npy},
        {"NetCDF", {".nc", ".nc4", ".cdf"}, true, is_netcdf, open_netcdf, create_netcdf},
        {"GRIB", {".grib2", ".grib", ".grb2", ".grb"}, true, is_grib, open_grib, nullptr},
        {"text", {".txt", ".csv", ".tsv"}, false, is_text, open_text, create_text}};
    return table;
}

} // namespace

std::size_t Layout::size() const { return Variable{.shape = joint_shape(variables)}.size(); }

const Format& format_of(const Path& path) {
    const std::string start = read_file(path, 4096);
    Names names;
    for (const Format& format : formats()) {
        if (format.recognises(start)) {
            const Format* promised = format_named_by(path);
            internal::require(
                &format != &formats().back() || promised == nullptr || promised == &format,
                "{} does not begin as a {} file does", path.string(), path.extension().string());
            return format;
        }
        names.push_back(format.name);
    }
    internal::reject("{} is a gzip, zip or .npz archive; wingbeat reads {}", path.string(),
                     fmt::join(names, ", "));
}

const Format* format_named_by(const Path& path) {
    const auto found = std::ranges::find_if(formats(), [&](const Format& format) {
        return std::ranges::count(format.extensions, lower_case(path.extension())) > 0;
    });
    return found == formats().end() ? nullptr : &*found;
}

} // namespace wingbeat::io
