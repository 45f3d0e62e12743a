// The attributes of a variable whose values are replaced. None may go on describing the old ones.
#pragma once

#include "formats/format.hpp"
#include "formats/netcdf/netcdf_file.hpp"

namespace wingbeat::io {

/// Checksums, statistics and promises of a precision, of a variable or of the whole file.
bool describes_old_values(const std::string& attribute);

/// What is stored where a value is missing.
struct Gaps {
    double usual = NC_FILL_DOUBLE;
    std::vector<std::pair<std::size_t, double>> others{}; ///< Entries that were marked otherwise.
};

/// Defines the attributes of `copy`, which replaces `variable` with values like these.
Gaps define_attributes(const NetcdfFile& source, const NetcdfVariable& variable,
                       const Slice& record, const NetcdfFile& file, const NetcdfVariable& copy,
                       Content content, std::span<const double> values);

/// Widens a valid range to hold the values, and sets the actual range.
void update_ranges(const NetcdfFile& file, const NetcdfVariable& variable,
                   std::span<const double> values);

} // namespace wingbeat::io
