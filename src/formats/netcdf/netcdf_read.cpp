#include "formats/netcdf/netcdf.hpp"

#include "formats/netcdf/netcdf_file.hpp"
#include "formats/text/text_lines.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace wingbeat::io {
namespace {

std::string short_name(const NetcdfVariable& variable) {
    return variable.about.name.substr(variable.about.name.rfind('/') + 1);
}

std::string lower_case(std::string text) {
    std::ranges::transform(text, text.begin(), [](unsigned char c) { return std::tolower(c); });
    return text;
}

/// `axis` is "latitude" or "longitude".
bool is_geographic(const NetcdfVariable& variable, const std::string& axis) {
    const std::string name = lower_case(short_name(variable));
    const std::string units = lower_case(variable.about.units);
    const std::string side = axis == "latitude" ? "north" : "east";
    return variable.text("standard_name") == axis || name == axis || name == axis.substr(0, 3) ||
           name == "nav_" + axis.substr(0, 3) ||
           (units.starts_with("degree") &&
            (units.ends_with(side) || units.ends_with('_' + side.substr(0, 1))));
}

/// The variables that describe others, by the CF conventions.
std::set<std::string> auxiliary_names(const NetcdfFile& file, Pick pick) {
    std::set<std::string> names;
    std::vector<NetcdfVariable> owners = file.variables();
    owners.push_back({file.id()});
    for (const NetcdfVariable& owner : owners) {
        names.insert(owner.about.dimensions.begin(), owner.about.dimensions.end());
        std::string listed = owner.text("bounds") + ' ' + owner.text("coordinates") + ' ' +
                             owner.text("climatology") + ' ' + owner.text("grid_mapping");
        if (pick == Pick::state) {
            listed += ' ' + owner.text("cell_measures") + ' ' + owner.text("ancillary_variables");
        }
        for (const std::string_view name : fields_of(listed, ' ')) {
            names.emplace(name);
        }
        const std::string name = short_name(owner);
        if (is_geographic(owner, "latitude") || is_geographic(owner, "longitude") ||
            name.ends_with("_bnds") || name.ends_with("_bounds")) {
            names.insert(name);
        }
    }
    return names;
}

bool is_time(const NetcdfFile& file, const std::string& dimension) {
    return lower_case(dimension).find("time") != std::string::npos ||
           std::ranges::any_of(file.variables(), [&](const NetcdfVariable& variable) {
               return short_name(variable) == dimension &&
                      variable.about.units.find(" since ") != std::string::npos;
           });
}

bool is_static_by_name(const NetcdfVariable& variable) {
    static const std::set<std::string> names{
        "cell_area",        "land_area_fraction",   "land_binary_mask",           "sea_binary_mask",
        "surface_altitude", "surface_geopotential", "sea_floor_depth_below_geoid"};
    return names.contains(variable.text("standard_name"));
}

Dataset read_variables(const NetcdfFile& file, const Names& names, bool any_range) {
    Dataset data;
    std::size_t total = 0;
    for (const std::string& name : names) {
        data.variables.push_back(file.variable(name).about);
        total +=
            checked_size(data.variables.back().shape, fmt::format("{}: '{}'", file.name(), name));
    }
    data.values.resize(checked_size({total}, file.name()));
    for (std::size_t index = 0; index < names.size(); ++index) {
        const NetcdfVariable& variable = file.variable(names[index]);
        const auto values =
            std::span(data.values).subspan(data.offset_of(index), variable.about.size());
        file.read_raw(variable, values);
        const Encoding encoding(variable);
        for (double& value : values) {
            const bool missing =
                encoding.is_fill(value) || (!any_range && !encoding.is_valid(value));
            value = missing ? NAN : encoding.unpack(value);
        }
    }
    return data;
}

} // namespace

Names pick_variables(const Path& path, Pick pick) {
    const NetcdfFile file(path);
    const std::set<std::string> auxiliary = auxiliary_names(file, pick);
    Names all;
    Names in_time;
    for (const NetcdfVariable& variable : file.variables()) {
        const Names& dimensions = variable.about.dimensions;
        const bool fits =
            pick == Pick::members ? !dimensions.empty() && dimensions.front() == member_dimension
            : pick == Pick::state ? !dimensions.empty() && !is_static_by_name(variable) &&
                                        variable.about.storage != Storage::integer
                                  : true;
        if (fits && variable.numeric() && !auxiliary.contains(short_name(variable))) {
            all.push_back(variable.about.name);
            if (std::ranges::any_of(dimensions, [&](auto& name) { return is_time(file, name); })) {
                in_time.push_back(variable.about.name);
            }
        }
    }
    // Beside fields that change in time, one without a time is static.
    return pick == Pick::state && !in_time.empty() ? in_time : all;
}

Dataset read_netcdf(const Path& path, const Names& variables, bool any_range) {
    return read_variables(NetcdfFile(path), variables, any_range);
}

Dataset read_latitude(const Path& path, const Variable& variable) {
    const NetcdfFile file(path);
    for (const NetcdfVariable& candidate : file.variables()) {
        const Names& dimensions = candidate.about.dimensions;
        if (is_geographic(candidate, "latitude") && !dimensions.empty() &&
            std::ranges::all_of(dimensions, [&](const std::string& name) {
                return std::ranges::count(variable.dimensions, name) > 0;
            })) {
            return read_variables(file, {candidate.about.name}, true);
        }
    }
    internal::reject("{} has no latitude over the dimensions of '{}'", path.string(),
                     variable.name);
}

} // namespace wingbeat::io
