#pragma once

#include "formats/whole_file.hpp"

namespace wingbeat::io {

/// Rejects a classic NetCDF file that is shorter than its header claims. netCDF-C would read zeros
/// past the end. Other files pass: HDF5 checks its own length.
void check_classic_length(const Path& path);

} // namespace wingbeat::io
