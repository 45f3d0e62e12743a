// Text files: a state as a table, times as blocks of rows, and increments as columns.
#pragma once

#include "formats/format.hpp"

namespace wingbeat::io {

/// Anything but an archive.
bool is_text(std::string_view first_bytes);

std::unique_ptr<Reader> open_text(const Path& path, const std::optional<Expected>& expected);

std::shared_ptr<Writer> create_text(const std::vector<Variable>& variables);

} // namespace wingbeat::io
