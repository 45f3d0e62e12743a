#pragma once

#include "formats/dataset.hpp"

namespace wingbeat::io {

constexpr const char* member_dimension = "member";

enum class Pick {
    state,   ///< Floats and packed data, without coordinates, bounds and static fields.
    weights, ///< The same with integers and static fields.
    members, ///< Whatever has the leading dimension `member`.
};

Names pick_variables(const Path& path, Pick pick);

/// Unpacks, and gives NaN for fill and missing values. So it does for those outside the valid
/// range, unless `any_range` is set.
Dataset read_netcdf(const Path& path, const Names& variables, bool any_range = false);

/// In degrees, over some of the dimensions of `variable`.
Dataset read_latitude(const Path& path, const Variable& variable);

/// Copies `source`, with `values` for these variables, which are stored unpacked. Where a value is
/// NaN, the source's fill value stays. With `members` > 0, `values` holds that many increments in
/// a row, and they are stored as doubles under a leading dimension.
void copy_netcdf(const Path& source, const Path& path, const std::vector<Variable>& variables,
                 std::span<const double> values, std::size_t members = 0);

/// Throws if copy_netcdf would refuse this source.
void check_copyable(const Path& source, bool with_members);

/// The same without a source.
void create_netcdf(const Path& path, const std::vector<Variable>& variables,
                   std::span<const double> values, std::size_t members = 0);

} // namespace wingbeat::io
