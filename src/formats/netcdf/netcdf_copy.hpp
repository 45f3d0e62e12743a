// Copies a NetCDF file but for the values of the variables that are to be replaced.
#pragma once

#include "formats/netcdf/netcdf_attributes.hpp"

namespace wingbeat::io {

struct Frame {
    std::vector<Gaps> gaps{}; ///< For each of the layout's variables.
    double passing_bytes = 0;
};

/// `values` are like those that will be filled in. Without any, only the header is written.
/// The copy has the source's kind, unless that is too small for it.
Frame write_frame(const Path& source, const Path& path, const Layout& layout, Content content,
                  std::size_t members, std::span<const double> values);

/// Writes the values of any number of members into a file in which all else is in place.
void fill_in(const Path& path, const std::vector<Variable>& variables,
             const std::vector<Gaps>& gaps, std::span<const double> values);

/// Defines the leading dimension of a perturbation file with its CF coordinate. Returns its id.
int define_members(const NetcdfFile& file, std::size_t members);
void number_members(const NetcdfFile& file, std::size_t members);

} // namespace wingbeat::io
