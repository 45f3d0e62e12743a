// NumPy's .npy files, format versions 1 to 3.
#pragma once

#include "formats/format.hpp"

namespace wingbeat::io {

bool is_npy(std::string_view first_bytes);

/// Also reads integers and booleans, which serve as weights and masks.
std::unique_ptr<Reader> open_npy(const Path& path, const std::optional<Expected>& expected);

std::shared_ptr<Writer> create_npy(const std::vector<Variable>& variables);

} // namespace wingbeat::io
