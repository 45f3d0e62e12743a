// Users' text, as it is shown.
#pragma once

#include <iconv.h>
#include <string>

namespace wingbeat::cli {

inline std::string with_units(const std::string& name, const std::string& units) {
    return units.empty() ? name : name + " (" + units + ')';
}

/// JSON and SVG take only UTF-8. Each byte that is none is read as Latin-1, as older files mean it.
inline std::string as_utf8(std::string text) {
    iconv_t check = iconv_open("UTF-32", "UTF-8");
    for (std::size_t left = text.size(); left > 0;) {
        std::string unused(4 * left + 4, '\0');
        char* from = &text[text.size() - left];
        char* to = unused.data();
        std::size_t room = unused.size();
        if (iconv(check, &from, &left, &to, &room); left > 0) {
            const auto byte = static_cast<unsigned char>(*from);
            text.replace(text.size() - left--, 1,
                         {static_cast<char>(0xc0 | byte >> 6), static_cast<char>(byte & 0xbf)});
        }
    }
    iconv_close(check);
    return text;
}

} // namespace wingbeat::cli
