#include "formats/npy/npy.hpp"

#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstring>
#include <fmt/format.h>
#include <fstream>

namespace wingbeat::io {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::size_t max_npy_header = 65536;
constexpr std::size_t max_npy_axes = 32;
constexpr std::size_t values_per_read = 8192;

/// The text after 'key': in the header, which is a Python dictionary.
std::string_view entry_of(std::string_view header, std::string_view key, const Path& path) {
    const std::size_t colon = header.find(':', header.find(key));
    const std::size_t value = header.find_first_not_of(": ", colon);
    internal::require(value != std::string::npos, "{}: the .npy header has no '{}'", path.string(),
                      key);
    return header.substr(value);
}

Shape shape_in(std::string_view text, const Path& path) {
    internal::require(text.starts_with('('), "{}: the .npy header has no shape", path.string());
    Shape shape;
    for (text.remove_prefix(1);;) {
        text.remove_prefix(std::min(text.find_first_not_of(", L"), text.size())); // L: Python 2.
        if (text.starts_with(')')) {
            return shape;
        }
        const auto [end, error] =
            std::from_chars(text.data(), text.data() + text.size(), shape.emplace_back());
        internal::require(error == std::errc() && shape.size() <= max_npy_axes,
                          "{}: the shape in the .npy header is not up to {} whole numbers",
                          path.string(), max_npy_axes);
        text.remove_prefix(static_cast<std::size_t>(end - text.data()));
    }
}

template <class Number> double decode(const char* bytes) {
    Number number{};
    std::memcpy(&number, bytes, sizeof number);
    return static_cast<double>(number);
}

struct NpyType {
    std::string_view code;
    std::size_t bytes;
    double (*decode)(const char*);
    Storage storage = Storage::integer;
};

NpyType type_in(std::string_view text, const Path& path) {
    static const std::vector<NpyType> types{{"f8", 8, decode<double>, Storage::float64},
                                            {"f4", 4, decode<float>, Storage::float32},
                                            {"b1", 1, decode<std::uint8_t>},
                                            {"u1", 1, decode<std::uint8_t>},
                                            {"u2", 2, decode<std::uint16_t>},
                                            {"u4", 4, decode<std::uint32_t>},
                                            {"u8", 8, decode<std::uint64_t>},
                                            {"i1", 1, decode<std::int8_t>},
                                            {"i2", 2, decode<std::int16_t>},
                                            {"i4", 4, decode<std::int32_t>},
                                            {"i8", 8, decode<std::int64_t>}};
    for (const NpyType& type : types) {
        if (text.size() > 4 && text[4] == text[0] && text.substr(2, 2) == type.code &&
            std::string_view("<>|=").find(text[1]) != std::string::npos) {
            return type;
        }
    }
    internal::reject("{} holds the type {}; wingbeat reads float32 and float64", path.string(),
                     printable(text.substr(0, text.find(','))));
}

/// The place in a Fortran-ordered file of each value.
template <class Visit> void in_c_order(const Shape& shape, Visit visit) {
    Shape strides(shape.size(), 1);
    for (std::size_t axis = 1; axis < shape.size(); ++axis) {
        strides[axis] = strides[axis - 1] * shape[axis - 1];
    }
    for_each_offset(shape, strides, visit);
}

} // namespace

Dataset read_npy(const Path& path, NpyStyle& style) {
    const std::string start = read_file(path, 12 + max_npy_header);
    internal::require(start.size() >= 12 && start[6] >= 1 && start[6] <= 3,
                      "{} is truncated, or not of .npy version 1, 2 or 3", path.string());
    const std::size_t first = start[6] == 1 ? 10 : 12;
    std::size_t length = 0;
    std::memcpy(&length, &start[8], first - 8);
    internal::require(first + length <= start.size(),
                      "{} is truncated, or its header of {} bytes is over the limit of {}",
                      path.string(), length, max_npy_header);
    const std::string_view header = std::string_view(start).substr(first, length);
    const NpyType type = type_in(entry_of(header, "descr", path), path);
    const std::string_view order = entry_of(header, "fortran_order", path);
    internal::require(order.starts_with("True") || order.starts_with("False"),
                      "{}: fortran_order is neither True nor False", path.string());
    style = {entry_of(header, "descr", path)[1] == '>', order.starts_with("True")};
    const Shape shape = shape_in(entry_of(header, "shape", path), path);

    auto claimed = static_cast<double>(type.bytes);
    for (const std::size_t axis : shape) {
        claimed *= static_cast<double>(axis);
    }
    const std::size_t held = file_size(path) - first - length;
    internal::require(claimed == static_cast<double>(held),
                      "{} is {}: its header claims the shape {}, or {:.0f} bytes, but it holds {}",
                      path.string(), claimed > static_cast<double>(held) ? "truncated" : "too long",
                      describe(shape), claimed, held);

    Values values(checked_size(shape, path.string()));
    std::ifstream stream(path, std::ios::binary);
    stream.seekg(static_cast<std::streamoff>(first + length));
    std::string buffer(values_per_read * type.bytes, '\0');
    for (std::size_t done = 0; done < values.size();) {
        const std::size_t count = std::min(values_per_read, values.size() - done);
        stream.read(buffer.data(), static_cast<std::streamsize>(count * type.bytes));
        internal::require(stream.good(), "cannot read all of {}", path.string());
        for (char* bytes = buffer.data(); bytes < &buffer[count * type.bytes];
             bytes += type.bytes) {
            std::reverse(bytes, style.big_endian ? bytes + type.bytes : bytes);
            values[done++] = type.decode(bytes);
        }
    }
    if (style.fortran_order) {
        const Values stored = values;
        auto next = values.begin();
        in_c_order(shape, [&](std::size_t place) { *next++ = stored[place]; });
    }
    return {{{.shape = shape, .storage = type.storage}}, std::move(values)};
}

void write_npy(const Path& path, const Variable& variable, std::span<const double> values,
               const NpyStyle& style) {
    const std::size_t width = variable.storage == Storage::float32 ? 4 : 8;
    std::string header =
        fmt::format("{{'descr': '{}f{}', 'fortran_order': {}, 'shape': ({}{}), }}",
                    style.big_endian ? '>' : '<', width, style.fortran_order ? "True" : "False",
                    fmt::join(variable.shape, ", "), variable.shape.size() == 1 ? "," : "");
    header.append(63 - (10 + header.size()) % 64, ' ').push_back('\n');

    Values reordered(style.fortran_order ? values.size() : 0);
    if (style.fortran_order) {
        auto next = values.begin();
        in_c_order(variable.shape, [&](std::size_t place) { reordered[place] = *next++; });
        values = reordered;
    }
    write_file(path, [&](std::ostream& stream) {
        stream << "\x93NUMPY\1" << '\0' << static_cast<char>(header.size() % 256)
               << static_cast<char>(header.size() / 256) << header;
        std::string buffer;
        for (std::size_t done = 0; done < values.size(); stream << buffer) {
            buffer.resize(width * std::min(values_per_read, values.size() - done));
            for (char* bytes = buffer.data(); bytes < &buffer[buffer.size()];
                 bytes += width, ++done) {
                const auto single = static_cast<float>(values[done]);
                std::memcpy(bytes, width == 4 ? static_cast<const void*>(&single) : &values[done],
                            width);
                std::reverse(bytes, style.big_endian ? bytes + width : bytes);
            }
        }
    });
}

} // namespace wingbeat::io
