// How a variable that passes through is stored, and its values.
#pragma once

#include "formats/netcdf/netcdf_file.hpp"

namespace wingbeat::io {

/// Chunks and, with `filters`, compression and checksums. Does nothing for a classic source.
void copy_storage(const NetcdfVariable& variable, const NetcdfFile& file,
                  const NetcdfVariable& copy, bool filters);

/// In pieces of whole chunks, so that a large variable takes little memory.
void copy_values(const NetcdfFile& source, const NetcdfVariable& variable,
                 const std::optional<Slice>& record, const NetcdfFile& file,
                 const NetcdfVariable& copy);

} // namespace wingbeat::io
