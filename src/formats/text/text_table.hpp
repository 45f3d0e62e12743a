// Numbers in one column, one row or a grid. docs/files.md lists what is accepted.
#pragma once

#include "formats/format.hpp"
#include "formats/text/text_lines.hpp"

namespace wingbeat::io {

struct TextStyle {
    std::string header{}; ///< The lines before the first number.
    char separator = ' ';
    bool decimal_comma = false;
    bool one_row = false;
};

/// Unless a state of known `shape` is expected, a first row or column that may be labels or a count
/// is rejected too. If it is, comparing with it settles that, titles may also stand between blocks
/// of rows, and long rows may be wrapped.
Field read_text(const Path& path, TextStyle& style, const std::optional<Shape>& shape);

} // namespace wingbeat::io
