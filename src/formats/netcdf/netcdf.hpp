#pragma once

#include "formats/format.hpp"

namespace wingbeat::io {

bool is_netcdf(std::string_view first_bytes);

/// The valid range makes values missing in the state only: a forecast may leave it.
std::unique_ptr<Reader> open_netcdf(const Path& path, const std::optional<Expected>& expected);

/// Writes copies of `source`, in which the layout's variables are replaced and stored unpacked.
std::shared_ptr<Writer> copy_netcdf(const Path& source, Layout layout);

/// Writes the variables with their attributes and coordinates.
std::shared_ptr<Writer> create_netcdf(const std::vector<Variable>& variables);

} // namespace wingbeat::io
