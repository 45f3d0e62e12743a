#include "formats/netcdf/netcdf.hpp"

#include "formats/netcdf/netcdf_file.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

namespace wingbeat::io {
namespace {

using NameBuffer = std::array<char, NC_MAX_NAME + 1>;

/// The source's kind of file, unless increments need more room than that has.
int create_mode(const NetcdfFile& source, std::size_t values, std::size_t members) {
    constexpr std::size_t classic_values = 250'000'000;
    int format = 0;
    source.check(nc_inq_format(source.id(), &format));
    if (format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_CDF5) {
        return format == NC_FORMAT_CDF5 ? NC_64BIT_DATA : NC_NETCDF4;
    }
    if (format == NC_FORMAT_NETCDF4_CLASSIC || (members > 0 && values > classic_values)) {
        return NC_NETCDF4 | NC_CLASSIC_MODEL;
    }
    return format == NC_FORMAT_CLASSIC && values <= classic_values ? NC_CLOBBER : NC_64BIT_OFFSET;
}

/// Writes one variable of one member, or of the state if there are none.
void put_values(const NetcdfFile& file, int group, int id, Shape shape, std::size_t members,
                std::size_t member, const double* values) {
    shape.insert(shape.begin(), members > 0 ? 1 : 0, 1);
    Shape start(shape.size() + 1);
    start.front() = member;
    file.check(nc_put_vara_double(group, id, start.data(), shape.data(), values));
}

class Copier {
  public:
    Copier(const Path& source, const Path& path, const std::vector<Variable>& variables,
           std::span<const double> values, std::size_t members)
        : from_(source), to_(path, create_mode(from_, values.size(), members)), values_(values),
          members_(members) {
        std::size_t offset = 0;
        for (const Variable& variable : variables) {
            offsets_[variable.name] = std::exchange(offset, offset + variable.size());
        }
    }

    void run() {
        if (members_ > 0) {
            to_.check(nc_def_dim(to_.id(), member_dimension, members_, &member_id_));
        }
        define_group(from_.id(), to_.id());
        std::vector<int> ids;
        for (const NetcdfVariable& variable : from_.variables()) {
            ids.push_back(define_variable(variable));
        }
        to_.check(nc_enddef(to_.id()));
        for (std::size_t index = 0; index < ids.size(); ++index) {
            const NetcdfVariable& variable = from_.variables()[index];
            replaced(variable) ? replace_data(variable, ids[index])
                               : copy_data(variable, ids[index]);
        }
        to_.close();
    }

  private:
    [[nodiscard]] bool replaced(const NetcdfVariable& variable) const {
        return offsets_.contains(variable.about.name);
    }

    [[nodiscard]] nc_type new_type(const NetcdfVariable& variable) const {
        const bool single = members_ == 0 && variable.about.storage == Storage::float32;
        return !replaced(variable) ? variable.type : single ? NC_FLOAT : NC_DOUBLE;
    }

    void define_group(int group, int copy) {
        groups_[group] = copy;
        int count = 0;
        from_.check(nc_inq_unlimdims(group, &count, nullptr));
        std::vector<int> unlimited(static_cast<std::size_t>(count));
        from_.check(nc_inq_unlimdims(group, &count, unlimited.data()));
        from_.check(nc_inq_dimids(group, &count, nullptr, 0));
        std::vector<int> ids(static_cast<std::size_t>(count));
        from_.check(nc_inq_dimids(group, &count, ids.data(), 0));
        NameBuffer name{};
        for (const int id : ids) {
            std::size_t length = 0;
            from_.check(nc_inq_dim(group, id, name.data(), &length));
            // In a classic file only the first dimension can grow, and that is now the member.
            const bool grows = members_ == 0 && std::ranges::count(unlimited, id) > 0;
            to_.check(
                nc_def_dim(copy, name.data(), grows ? NC_UNLIMITED : length, &dimensions_[id]));
        }
        copy_attributes({group}, NC_GLOBAL);
        for (const int subgroup : from_.subgroups(group)) {
            int subcopy = 0;
            from_.check(nc_inq_grpname(subgroup, name.data()));
            to_.check(nc_def_grp(copy, name.data(), &subcopy));
            define_group(subgroup, subcopy);
        }
    }

    int define_variable(const NetcdfVariable& variable) {
        std::vector<int> dimensions(members_ > 0 && replaced(variable) ? 1 : 0, member_id_);
        for (const int id : variable.dimension_ids) {
            dimensions.push_back(dimensions_.at(id));
        }
        const int group = groups_.at(variable.group);
        const std::string name = variable.about.name.substr(variable.about.name.rfind('/') + 1);
        int id = 0;
        to_.check(nc_def_var(group, name.c_str(), new_type(variable),
                             static_cast<int>(dimensions.size()), dimensions.data(), &id));
        int shuffle = 0;
        int deflate = 0;
        int level = 0;
        nc_inq_var_deflate(variable.group, variable.id, &shuffle, &deflate, &level);
        if (deflate != 0 && !replaced(variable)) { // Perturbed digits do not compress.
            to_.check(nc_def_var_deflate(group, id, shuffle, deflate, level));
        }
        copy_attributes(variable, id);
        if (replaced(variable) && (members_ > 0 || variable.packed()) &&
            variable.numbers("_FillValue").empty()) {
            declare_fill_if_needed(variable, id);
        }
        return id;
    }

    void copy_attributes(const NetcdfVariable& owner, int id) {
        const int group = groups_.at(owner.group);
        const bool unpacked = replaced(owner) && owner.packed();
        const bool increments = replaced(owner) && members_ > 0;
        int count = 0;
        from_.check(nc_inq_varnatts(owner.group, owner.id, &count));
        for (int index = 0; index < count; ++index) {
            NameBuffer buffer{};
            from_.check(nc_inq_attname(owner.group, owner.id, index, buffer.data()));
            const std::string name = buffer.data();
            const Values numbers = owner.numbers(name.c_str());
            const bool packing =
                name == "scale_factor" || name == "add_offset" || name == "_Unsigned";
            const bool range = name == "valid_range" || name == "valid_min" || name == "valid_max";
            if ((unpacked && (packing || range)) ||
                (replaced(owner) && name.starts_with("_Quantize")) ||
                (increments &&
                 (range || name == "actual_range" || name == "unpacked_valid_range"))) {
                continue;
            }
            if (replaced(owner) && !numbers.empty() &&
                (name == "_FillValue" || name == "missing_value")) {
                Values stored = numbers;
                for (double& value : stored) {
                    value = owner.type == NC_FLOAT ? static_cast<float>(value) : value;
                }
                to_.check(nc_put_att_double(group, id, name.c_str(), new_type(owner), stored.size(),
                                            stored.data()));
            } else {
                to_.check(nc_copy_att(owner.group, owner.id, name.c_str(), group, id));
            }
        }
    }

    /// The first of the declared fill values, or the default.
    static double fill_of(const NetcdfVariable& variable) {
        const Values fill = variable.numbers("_FillValue");
        const Values missing = variable.numbers("missing_value");
        const double value = !fill.empty()      ? fill[0]
                             : !missing.empty() ? missing[0]
                                                : NC_FILL_DOUBLE;
        return variable.type == NC_FLOAT ? static_cast<float>(value) : value;
    }

    /// Not every reader knows the default fill values.
    void declare_fill_if_needed(const NetcdfVariable& variable, int id) {
        const auto values =
            values_.subspan(offsets_.at(variable.about.name), variable.about.size());
        if (std::ranges::any_of(values, [](double value) { return std::isnan(value); })) {
            const double fill = fill_of(variable);
            to_.check(nc_put_att_double(groups_.at(variable.group), id, "_FillValue",
                                        new_type(variable), 1, &fill));
        }
    }

    void copy_data(const NetcdfVariable& variable, int id) {
        if (variable.about.size() == 0) {
            return;
        }
        Values bytes(checked_size(variable.about.shape, variable.about.name)); // No type is wider.
        from_.check(nc_get_var(variable.group, variable.id, bytes.data()));
        const Shape start(variable.about.shape.size() + 1);
        const int status = nc_put_vara(groups_.at(variable.group), id, start.data(),
                                       variable.about.shape.data(), bytes.data());
        if (variable.type == NC_STRING) {
            nc_free_string(bytes.size(), reinterpret_cast<char**>(bytes.data()));
        }
        to_.check(status);
    }

    void replace_data(const NetcdfVariable& variable, int id) {
        const std::size_t copies = std::max<std::size_t>(members_, 1);
        const bool same_encoding = members_ == 0 && !variable.packed();
        const double fill = fill_of(variable);
        Values stored(variable.about.size(), fill);
        if (same_encoding) {
            from_.read_raw(variable, stored);
        }
        for (std::size_t member = 0; member < copies; ++member) {
            const double* given =
                &values_[member * (values_.size() / copies) + offsets_.at(variable.about.name)];
            for (std::size_t entry = 0; entry < stored.size(); ++entry) {
                stored[entry] = !std::isnan(given[entry]) ? given[entry]
                                : same_encoding           ? stored[entry]
                                                          : fill;
            }
            put_values(to_, groups_.at(variable.group), id, variable.about.shape, members_, member,
                       stored.data());
        }
    }

    NetcdfFile from_;
    NetcdfFile to_;
    std::span<const double> values_;
    std::size_t members_;
    int member_id_ = 0;
    std::map<std::string, std::size_t> offsets_;
    std::map<int, int> groups_;
    std::map<int, int> dimensions_;
};

} // namespace

void check_copyable(const Path& source, bool with_members) {
    const NetcdfFile file(source);
    for (const NetcdfVariable& variable : file.variables()) {
        internal::require(variable.type <= NC_STRING,
                          "{}: '{}' has a user-defined type, which wingbeat cannot pass through",
                          file.name(), variable.about.name);
    }
    int id = 0;
    internal::require(
        !with_members || (nc_inq_dimid(file.id(), member_dimension, &id) != NC_NOERR &&
                          nc_inq_varid(file.id(), member_dimension, &id) != NC_NOERR),
        "{} already uses the name '{}', which the output needs; rename it, or write .npy",
        file.name(), member_dimension);
}

void copy_netcdf(const Path& source, const Path& path, const std::vector<Variable>& variables,
                 std::span<const double> values, std::size_t members) {
    Copier(source, path, variables, values, members).run();
}

void create_netcdf(const Path& path, const std::vector<Variable>& variables,
                   std::span<const double> values, std::size_t members) {
    NetcdfFile file(path, NC_NETCDF4);
    const auto dimension = [&](const std::string& name, std::size_t length) {
        int id = 0;
        if (nc_inq_dimid(file.id(), name.c_str(), &id) != NC_NOERR) {
            file.check(nc_def_dim(file.id(), name.c_str(), length, &id));
        }
        return id;
    };
    const std::size_t copies = std::max<std::size_t>(members, 1);
    std::size_t offset = 0;
    for (const Variable& variable : variables) {
        std::vector<int> axes;
        if (members > 0) {
            axes.push_back(dimension(member_dimension, members));
        }
        for (std::size_t axis = 0; axis < variable.shape.size(); ++axis) {
            axes.push_back(dimension(variable.dimensions.empty() ? fmt::format("axis{}", axis)
                                                                 : variable.dimensions[axis],
                                     variable.shape[axis]));
        }
        int id = 0;
        file.check(nc_def_var(file.id(), variable.name.c_str(), NC_DOUBLE,
                              static_cast<int>(axes.size()), axes.data(), &id));
        for (std::size_t member = 0; member < copies; ++member) {
            put_values(file, file.id(), id, variable.shape, members, member,
                       &values[member * (values.size() / copies) + offset]);
        }
        offset += variable.size();
    }
    file.close();
}

} // namespace wingbeat::io
