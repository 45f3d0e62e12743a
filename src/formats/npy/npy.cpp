// NumPy's .npy files, format versions 1 to 3. Integers and booleans serve as weights and masks.
#include "formats/format.hpp"

#include <bit>
#include <charconv>
#include <cstring>
#include <fmt/ranges.h>
#include <fstream>

namespace wingbeat::io {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::size_t max_npy_header = 65536;
constexpr std::size_t max_npy_axes = 32;
constexpr std::size_t values_per_read = 8192;

struct NpyStyle {
    bool big_endian = false;
    bool fortran_order = false;
};

/// The text after 'key': in the header, which is a Python dictionary.
std::string_view entry_of(std::string_view header, std::string_view key, const Path& path) {
    const std::size_t colon = header.find(':', header.find(key));
    const std::size_t value = header.find_first_not_of(": ", colon);
    require(value != std::string::npos, "{}: the .npy header has no '{}'", path.string(), key);
    return header.substr(value);
}

Shape shape_in(std::string_view text, const Path& path) {
    require(text.starts_with('('), "{}: the .npy header has no shape", path.string());
    Shape shape;
    for (text.remove_prefix(1);;) {
        text.remove_prefix(std::min(text.find_first_not_of(", L"), text.size())); // L: Python 2.
        if (text.starts_with(')')) {
            return shape;
        }
        const auto [end, error] =
            std::from_chars(text.data(), text.data() + text.size(), shape.emplace_back());
        require(error == std::errc() && shape.size() <= max_npy_axes,
                "{}: the shape in the .npy header is not up to {} whole numbers", path.string(),
                max_npy_axes);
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
    reject("{} holds the type {}; wingbeat reads float32 and float64", path.string(),
           printable(text.substr(0, text.find(','))));
}

/// The place in a Fortran-ordered file of each value.
template <class Visit> void in_c_order(const Shape& shape, Visit visit) {
    const Shape strides = strides_of({shape.rbegin(), shape.rend()});
    for_each_offset(shape, {strides.rbegin(), strides.rend()}, visit);
}

void write_npy(const Path& path, const Variable& variable, std::span<const double> values,
               const NpyStyle& style) {
    const std::size_t width = variable.storage == Storage::float32 ? 4 : 8;
    std::string header =
        fmt::format("{{'descr': '{}f{}', 'fortran_order': {}, 'shape': ({}{}), }}",
                    style.big_endian ? '>' : '<', width, style.fortran_order ? "True" : "False",
                    fmt::join(variable.shape, ", "), variable.shape.size() == 1 ? "," : "");
    // NumPy reads past a comment, in a header of up to 10,000 bytes.
    if (const std::string list = variable.attribute("variables");
        !list.empty() && list.size() < 9000) {
        header += " # variables: " + list;
    }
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

class NpyWriter : public Writer {
  public:
    NpyWriter(Variable variable, NpyStyle style) : variable_(std::move(variable)), style_(style) {}

    void write(const Path& path, Content content, std::span<const double> values) override {
        Shape stacked = variable_.shape;
        stacked.insert(stacked.begin(), values.size() / variable_.size());
        content == Content::members
            ? write_npy(path, {.shape = stacked, .attributes = variable_.attributes}, values, {})
            : write_npy(path, variable_, values, style_);
    }

  private:
    Variable variable_;
    NpyStyle style_;
};

class NpyReader : public Reader {
  public:
    explicit NpyReader(Path path) : path_(std::move(path)) {
        const std::string header = read_header();
        type_ = type_in(entry_of(header, "descr", path_), path_);
        const std::string_view order = entry_of(header, "fortran_order", path_);
        require(order.starts_with("True") || order.starts_with("False"),
                "{}: fortran_order is neither True nor False", path_.string());
        style_ = {entry_of(header, "descr", path_)[1] == '>', order.starts_with("True")};
        const Shape shape = shape_in(entry_of(header, "shape", path_), path_);

        const double claimed = std::accumulate(shape.begin(), shape.end(),
                                               static_cast<double>(type_.bytes), std::multiplies());
        const auto held = static_cast<double>(file_size(path_) - data_start_);
        require(claimed == held,
                "{} is {}: its header claims the shape {}, or {:.0f} bytes, but it holds {:.0f}",
                path_.string(), claimed > held ? "truncated" : "too long", describe(shape), claimed,
                held);
        require(held > 0, "{} holds no values: its shape is {}", path_.string(), describe(shape));
        variables_ = {{.shape = shape, .storage = type_.storage}};
        if (const std::size_t list = header.find("# variables:"); list != std::string::npos) {
            variables_[0].attributes["variables"] = header.substr(header.find(':', list) + 1);
        }
    }

    Values read(std::size_t /*index*/, const Slice& slice) override {
        const Variable& whole = variables_.front();
        const Shape shape = slice.of(whole).shape;
        const std::size_t size = checked_size(shape, path_.string());
        const std::size_t record = slice.empty() ? 0 : slice.indices.begin()->second;
        if (!style_.fortran_order) {
            return stored(record * size, size, 1);
        }
        const Values columns = stored(record, size, whole.size() / size);
        Values values;
        values.reserve(size);
        in_c_order(shape, [&](std::size_t place) { values.push_back(columns[place]); });
        return values;
    }

    [[nodiscard]] std::shared_ptr<Writer> writer(Layout layout) const override {
        const Variable& own = layout.variables.front();
        return std::make_shared<NpyWriter>(Variable{.shape = own.shape, .storage = own.storage},
                                           style_);
    }

  private:
    std::string read_header() {
        const std::string start = read_file(path_, 12 + max_npy_header);
        require(start.size() >= 12 && start[6] >= 1 && start[6] <= 3,
                "{} is truncated, or not of .npy version 1, 2 or 3", path_.string());
        const std::size_t first = start[6] == 1 ? 10 : 12;
        std::size_t length = 0;
        std::memcpy(&length, &start[8], first - 8);
        require(first + length <= start.size(),
                "{} is truncated, or its header of {} bytes is over the limit of {}",
                path_.string(), length, max_npy_header);
        data_start_ = first + length;
        return start.substr(first, length);
    }

    /// `size` values in the file's own order, `step` apart.
    [[nodiscard]] Values stored(std::size_t first, std::size_t size, std::size_t step) const {
        Values values = room_for(size);
        values.resize(size);
        std::ifstream stream(path_, std::ios::binary);
        std::string buffer;
        const std::size_t width = type_.bytes;
        for (std::size_t done = 0; done < size;) {
            const std::size_t count = std::min((values_per_read + step - 1) / step, size - done);
            buffer.resize(((count - 1) * step + 1) * width);
            stream.seekg(static_cast<std::streamoff>(data_start_ + (first + done * step) * width));
            stream.read(buffer.data(), static_cast<std::streamsize>(buffer.size()));
            require(stream.good(), "cannot read all of {}", path_.string());
            for (std::size_t at = 0; at < buffer.size(); at += step * width) {
                char* bytes = &buffer[at];
                std::reverse(bytes, style_.big_endian ? bytes + width : bytes);
                values[done++] = type_.decode(bytes);
            }
        }
        return values;
    }

    Path path_;
    NpyType type_{};
    NpyStyle style_;
    std::size_t data_start_ = 0;
};

} // namespace

bool is_npy(std::string_view first_bytes) { return first_bytes.starts_with("\x93NUMPY"); }

std::unique_ptr<Reader> open_npy(const Path& path, const std::optional<Expected>& /*expected*/) {
    return std::make_unique<NpyReader>(path);
}

std::shared_ptr<Writer> create_npy(const Variables& variables) {
    return std::make_shared<NpyWriter>(variables.front(), NpyStyle{});
}

} // namespace wingbeat::io
