// From the bytes of a text file to lines, fields and numbers.
#pragma once

#include "fields/lists.hpp"

namespace wingbeat::io {

using namespace fields;

/// UTF-16 becomes UTF-8, a byte order mark is dropped, and every line ends in LF.
std::string normalised_text(std::string bytes, const std::string& name);

inline bool is_whole(std::string_view field) {
    return field.find_first_not_of("+-0123456789") == std::string::npos;
}

/// Whether the text begins with a mark such as #N/A, which is no comment.
bool is_spreadsheet_error(std::string_view text);

/// Without its comment and the spaces around it. Comments start with #, %, ! or //.
std::string_view content_of(std::string_view line);

/// The separator ' ' stands for any run of spaces and tabs. Quotes around a field are dropped, and
/// so is one separator at the end.
std::vector<std::string_view> fields_of(std::string_view content, char separator);

/// Reads C and Fortran notation, with a decimal point or comma.
std::optional<double> number_in(std::string_view field);

} // namespace wingbeat::io
