#include "formats/format.hpp"

#include <cstring>

namespace wingbeat::io {

Recognise is_npy, is_netcdf, is_text;
Open open_npy, open_netcdf, open_grib, open_text;
Create create_npy, create_netcdf, create_text;

namespace {

/// Also a build without ecCodes tells it.
bool is_grib(std::string_view first_bytes) {
    // A bulletin's heading may come first. The eighth byte of a message is its edition.
    const std::size_t at = first_bytes.substr(0, 256).find("GRIB");
    return at != std::string_view::npos && first_bytes.size() > at + 7 &&
           (first_bytes[at + 7] == 1 || first_bytes[at + 7] == 2);
}

/// Text takes whatever is left, so it comes last.
const std::array<Format, 4> formats{
    {{".npy", {".npy"}, false, is_npy, open_npy, create_npy},
     {"NetCDF", {".nc", ".nc4", ".cdf"}, true, is_netcdf, open_netcdf, create_netcdf},
     {"GRIB", {".grib2", ".grib", ".grb2", ".grb"}, true, is_grib, open_grib, nullptr},
     {"text", {".txt", ".csv", ".tsv"}, false, is_text, open_text, create_text}}};

class OtherFile : public Reader {
    Values read(std::size_t /*index*/, const Slice& /*slice*/) override { return {}; }
    [[nodiscard]] std::shared_ptr<Writer> writer(Layout /*layout*/) const override { return {}; }
};

} // namespace

const Format& format_of(const Path& path) {
    const std::string start = read_file(path, 4096);
    const Format* found = find_in(formats, true, [&](auto& one) { return one.recognises(start); });
    require(found != nullptr, "{} is a gzip, zip or .npz archive; wingbeat reads {}", path.string(),
            listed(mapped(formats, &Format::name)));
    const Format* promised = format_named_by(path);
    require(found != &formats.back() || promised == nullptr || promised == found,
            "{} does not begin as a {} file does", path.string(), path.extension().string());
    return *found;
}

const Format* format_named_by(const Path& path) {
    const std::string extension = lower_case(path.extension());
    return find_in(formats, true, [&](auto& one) { return contains(one.extensions, extension); });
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
        require(!inside.empty(), "the directory {} holds no files", path.string());
        std::ranges::sort(inside, [](const Path& one, const Path& other) {
            return strverscmp(one.c_str(), other.c_str()) < 0;
        });
        append(files, inside);
    }
    require(!files.empty(), "no file was named");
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
                (format != nullptr && format != &formats.back())) {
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
    if (fault && !spare && none_of(sources, &Source::named)) {
        std::rethrow_exception(fault);
    }
    return sources;
}

} // namespace wingbeat::io
