#include "formats/text/text_lines.hpp"

#include <array>
#include <charconv>

namespace wingbeat::io {
namespace {

/// A character outside the basic plane, which can only be in a header, becomes question marks.
std::string from_utf16(std::string_view bytes, bool big_endian) {
    std::string text;
    const auto put = [&](unsigned bits) { text += static_cast<char>(bits); };
    for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
        const unsigned code = static_cast<unsigned char>(bytes[at + (big_endian ? 0 : 1)]) * 256U +
                              static_cast<unsigned char>(bytes[at + (big_endian ? 1 : 0)]);
        if (code < 0x80 || (code >= 0xd800 && code < 0xe000)) {
            put(code < 0x80 ? code : '?');
            continue;
        }
        if (code >= 0x800) {
            put(0xe0U | code >> 12U);
        }
        put((code >= 0x800 ? 0x80U : 0xc0U) | (code >> 6U & 0x3fU));
        put(0x80U | (code & 0x3fU));
    }
    return text;
}

} // namespace

std::string normalised_text(std::string bytes, const std::string& name) {
    const bool little = bytes.starts_with("\xff\xfe") || (bytes.size() > 1 && bytes[1] == '\0');
    const bool big = bytes.starts_with("\xfe\xff") || bytes.starts_with('\0');
    if (little || big) {
        require(bytes.size() % 2 == 0, "{} is binary, or truncated UTF-16 text", name);
        bytes = from_utf16(bytes, big);
    }
    require(bytes.find('\0') == std::string::npos,
            "{} is binary; wingbeat reads text (UTF-8 or UTF-16), .npy, NetCDF and GRIB", name);
    std::size_t kept = 0;
    for (std::size_t at = bytes.starts_with("\xef\xbb\xbf") ? 3 : 0; at < bytes.size(); ++at) {
        if (bytes[at] != '\r' || bytes[at + 1] != '\n') {
            bytes[kept++] = bytes[at] == '\r' ? '\n' : bytes[at];
        }
    }
    bytes.resize(kept);
    return bytes.ends_with('\n') ? std::move(bytes) : std::move(bytes) + '\n';
}

bool is_spreadsheet_error(std::string_view text) {
    return any_of(std::array{"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"},
                  [text](const char* mark) { return text.starts_with(mark); });
}

std::string_view content_of(std::string_view line) {
    // A sign that touches a number, as in 5%, starts no comment.
    for (std::size_t at = 0; at < line.size(); ++at) {
        const bool apart = at == 0 || line[at - 1] == ' ' || line[at - 1] == '\t';
        if (apart && ((line[at] == '#' && !is_spreadsheet_error(line.substr(at))) ||
                      line[at] == '%' || line[at] == '!' || line.substr(at, 2) == "//")) {
            return trimmed(line.substr(0, at));
        }
    }
    return trimmed(line);
}

std::vector<std::string_view> fields_of(std::string_view content, char separator) {
    std::vector<std::string_view> fields;
    while (!content.empty()) {
        const std::size_t end =
            std::min(separator == ' ' ? content.find_first_of(" \t") : content.find(separator),
                     content.size());
        std::string_view field = trimmed(content.substr(0, end));
        if (field.size() >= 2 && field.front() == '"' && field.back() == '"') {
            field = trimmed(field.substr(1, field.size() - 2));
        }
        fields.push_back(field);
        content.remove_prefix(std::min(end + 1, content.size()));
        content = separator == ' ' ? trimmed(content) : content;
    }
    return fields;
}

std::optional<double> number_in(std::string_view field) {
    std::string text(field.starts_with('+') && !field.starts_with("+-") ? field.substr(1) : field);
    if (text.starts_with("\xe2\x88\x92")) { // The typographer's minus.
        text.replace(0, 3, "-");
    }
    std::ranges::replace(text, ',', '.');
    std::ranges::replace_if(
        text, [](char letter) { return letter == 'D' || letter == 'd'; }, 'e');
    // Fortran leaves out the letter before an exponent of three digits: 0.1-100.
    const std::size_t sign = text.size() - 4;
    if (text.size() > 5 && (text[sign] == '-' || text[sign] == '+') && text.find('.') < sign &&
        text.find_first_of("eE") == std::string::npos) {
        text.insert(sign, "e");
    }
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (*end != '\0' || error == std::errc::invalid_argument) {
        return std::nullopt;
    }
    return error == std::errc() ? value : std::strtod(text.c_str(), nullptr); // 0 or infinity.
}

} // namespace wingbeat::io
