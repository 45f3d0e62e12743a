// Copies a NetCDF file but for the values of the variables that are to be replaced.
#pragma once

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

struct Frame {
    std::vector<Gaps> gaps{}; ///< For each of the layout's variables.
    double passing_bytes = 0;
};

/// `values` are like those that will be filled in. Without any, only the header is written.
/// The copy has the source's kind, unless that is too small for it.
Frame write_frame(const Path& source, const Path& path, const Layout& layout, Content content,
                  std::size_t members, std::span<const double> values);

/// Writes the values of any number of members into a file in which all else is in place.
void fill_in(const Path& path, const Variables& variables, const std::vector<Gaps>& gaps,
             std::span<const double> values);

/// Writes copies of `source`, in which the layout's variables are replaced and stored unpacked.
std::shared_ptr<Writer> copy_netcdf(const Path& source, Layout layout);

/// Defines the leading dimension of a perturbation file with its CF coordinate. Returns its id.
int define_members(const NetcdfFile& file, std::size_t members);
void number_members(const NetcdfFile& file, std::size_t members);

/// A state that was cut from an ensemble has the name that a perturbation file needs.
inline std::string name_beside_members(const std::string& name, bool members) {
    return members && name == member_dimension ? "state_" + name : name;
}

} // namespace wingbeat::io
