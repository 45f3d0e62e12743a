#include "formats/grib/grib_message.hpp"

#include <array>
#include <cstdio>
#include <eccodes.h>

namespace wingbeat::io {

/// ecCodes' own 9999 could be a height or a pressure.
constexpr double absent_value = -0x1.234568p120;

Message::Message(const std::string& bytes, std::string file)
    : handle_(codes_handle_new_from_message_copy(nullptr, bytes.data(), bytes.size()),
              codes_handle_delete),
      file_(std::move(file)) {
    require(handle_ != nullptr, "{} holds a damaged GRIB message", file_);
}

void Message::check(int status, const char* key) const {
    require(status == CODES_SUCCESS, "{}: ecCodes fails on the key '{}': {}", file_, key,
            codes_get_error_message(status));
}

std::string Message::text(const char* key) const {
    std::array<char, 1024> buffer{};
    std::size_t length = buffer.size();
    const bool found =
        codes_get_string(handle_.get(), key, buffer.data(), &length) == CODES_SUCCESS;
    return found && !is_like(buffer.data(), "unknown missing ~") ? buffer.data() : "";
}

std::optional<double> Message::number(const char* key) const {
    double value = 0;
    int status = 0;
    const bool found = codes_get_double(handle_.get(), key, &value) == CODES_SUCCESS;
    return found && codes_is_missing(handle_.get(), key, &status) == 0 ? std::optional(value)
                                                                       : std::nullopt;
}

Values Message::numbers(const char* key) const {
    std::size_t length = 0;
    if (codes_get_size(handle_.get(), key, &length) != CODES_SUCCESS || length == 0) {
        return {};
    }
    Values values(checked_size({length}, file_));
    check(codes_get_double_array(handle_.get(), key, values.data(), &length), key);
    return values;
}

bool Message::try_set(const char* key, long value) {
    return codes_set_long(handle_.get(), key, value) == CODES_SUCCESS;
}

void Message::set(const char* key, long value) {
    check(codes_set_long(handle_.get(), key, value), key);
}

void Message::set(const char* key, const std::string& value) {
    std::size_t length = value.size();
    check(codes_set_string(handle_.get(), key, value.c_str(), &length), key);
}

Values Message::values() {
    check(codes_set_double(handle_.get(), "missingValue", absent_value), "missingValue");
    Values values = numbers("values");
    std::ranges::replace(values, absent_value, NAN);
    return values;
}

void Message::set_values(std::span<const double> values) {
    if (text("packingType") != "grid_ieee") {
        set("bitsPerValue", 32); // A constant field has left 0 there.
    }
    Values stored(values.begin(), values.end());
    if (any_of(stored, is_nan)) {
        std::ranges::replace_if(stored, is_nan, absent_value);
        set("bitmapPresent", 1);
    }
    check(codes_set_double(handle_.get(), "missingValue", absent_value), "missingValue");
    check(codes_set_double_array(handle_.get(), "values", stored.data(), stored.size()), "values");
}

void Message::make_exact() {
    if (text("packingType").starts_with("spectral")) {
        return;
    }
    const Values old = values();
    if (number("edition") == 1) { // Its IEEE packing is known to ecCodes alone.
        set("packingType", "grid_simple");
        set("decimalScaleFactor", 0);
    } else {
        set("packingType", "grid_ieee");
        set("precision", 2);
    }
    set_values(old);
}

std::string_view Message::bytes() const {
    const void* start = nullptr;
    std::size_t length = 0;
    check(codes_get_message(handle_.get(), &start, &length), "message");
    return {static_cast<const char*>(start), length};
}

Names read_messages(const Path& path) {
    const auto close = [](FILE* file) {
        codes_grib_multi_support_reset_file(codes_context_get_default(), file);
        std::fclose(file);
    };
    const std::unique_ptr<FILE, decltype(close)> file(std::fopen(path.c_str(), "rbe"), close);
    require(file != nullptr, "cannot read {}", path.string());
    codes_grib_multi_support_on(nullptr);
    // ecCodes logs errors from which it recovers. The others come back as a status.
    const auto log = [](const grib_context*, int level, const char* text) {
        if (level == GRIB_LOG_FATAL) {
            fmt::print(stderr, "wingbeat: ecCodes: {}\n", text);
        }
    };
    grib_context_set_logging_proc(codes_context_get_default(), log);
    Names messages;
    int status = 0;
    while (codes_handle* handle =
               codes_handle_new_from_file(nullptr, file.get(), PRODUCT_GRIB, &status)) {
        const void* start = nullptr;
        std::size_t length = 0;
        codes_get_message(handle, &start, &length);
        messages.emplace_back(static_cast<const char*>(start), length);
        codes_handle_delete(handle);
    }
    require(status == CODES_SUCCESS && !messages.empty(),
            "{} is truncated or damaged after {} GRIB messages: {}", path.string(), messages.size(),
            codes_get_error_message(status));
    return messages;
}

Shape GribIndex::numbers_of(const std::string& variable, const Slice& slice) const {
    const MessageTable& table = tables.at(variable);
    Shape numbers = slice.offsets_in(table.about);
    for (std::size_t& place : numbers) {
        require(table.numbers.count(place) == 1,
                "{}: '{}' does not have exactly one message for each of its "
                "members, times and levels; --variables can leave it out",
                file, variable);
        place = table.numbers.find(place)->second;
    }
    return numbers;
}

} // namespace wingbeat::io
