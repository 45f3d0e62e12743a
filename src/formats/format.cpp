#include "formats/format.hpp"

#include "formats/grib/grib.hpp"
#include "formats/netcdf/netcdf.hpp"
#include "formats/npy/npy.hpp"
#include "formats/text/text.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <cstring>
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

class OtherFile : public Reader {
    Values read(std::size_t /*index*/, const Slice& /*slice*/) override { return {}; }
    [[nodiscard]] std::shared_ptr<Writer> writer(Layout /*layout*/) const override { return {}; }
};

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

std::vector<Path> files_in(const std::vector<Path>& paths) {
    std::vector<Path> files;
    for (const Path& path : paths) {
        if (!is_directory(path)) {
            files.push_back(path);
            continue;
        }
        std::vector<Path> inside;
        for (const auto& entry : std::filesystem::directory_iterator(path)) {
            if (!entry.is_directory() && !entry.path().filename().string().starts_with('.')) {
                inside.push_back(entry.path());
            }
        }
        internal::require(!inside.empty(), "the directory {} holds no files", path.string());
        std::ranges::sort(inside, [](const Path& one, const Path& other) {
            return strverscmp(one.c_str(), other.c_str()) < 0;
        });
        files.insert(files.end(), inside.begin(), inside.end());
    }
    internal::require(!files.empty(), "no file was named");
    return files;
}

Sources open_all(const std::vector<Path>& paths, const std::optional<Expected>& expected,
                 bool spare) {
    constexpr std::size_t kept_open = 8;
    const std::vector<Path> files = files_in(paths);
    Sources sources;
    std::exception_ptr fault;
    for (const Path& path : files) {
        const Format* format = format_named_by(path);
        std::shared_ptr<Reader> reader;
        try {
            format = &format_of(path);
            reader = format->open(path, expected);
            reader->format = format;
        } catch (const std::invalid_argument&) {
            if (files.size() == 1 || !exists(path) ||
                (format != nullptr && format != &formats().back())) {
                throw;
            }
            fault = fault ? fault : std::current_exception();
            reader = std::make_shared<OtherFile>();
        }
        reader->name = path;
        reader->named = reader->format != nullptr && format->named;
        if (sources.size() >= kept_open) {
            reader->close();
        }
        sources.push_back(reader);
    }
    if (fault && !spare && std::ranges::none_of(sources, &Source::named)) {
        std::rethrow_exception(fault);
    }
    return sources;
}

} // namespace wingbeat::io
