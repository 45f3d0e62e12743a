// Variables are moved in pieces of whole chunks, which take little memory and stay in the cache.
#pragma once

#include "formats/netcdf/netcdf_file.hpp"

namespace wingbeat::io {

/// Calls visit(start, count, size) for pieces that cover `shape`. With `in_order`, each is a run of
/// consecutive values. `start` has one entry too many, so that it is never null.
void for_each_piece(const NetcdfVariable& variable, const Shape& shape, bool in_order,
                    const std::function<void(const Shape&, const Shape&, std::size_t)>& visit);

/// Chunks and, with `filters`, compression and checksums. Does nothing for a classic source.
void copy_storage(const NetcdfVariable& variable, const NetcdfFile& file,
                  const NetcdfVariable& copy, bool filters);

void copy_values(const NetcdfFile& source, const NetcdfVariable& variable, const Slice& record,
                 const NetcdfFile& file, const NetcdfVariable& copy);

/// As stored: still packed, and with its fill values.
Values read_raw(const NetcdfFile& file, const NetcdfVariable& variable, const Slice& slice);

} // namespace wingbeat::io
