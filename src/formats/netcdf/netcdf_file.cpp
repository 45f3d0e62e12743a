#include "formats/netcdf/netcdf_file.hpp"

#include "formats/netcdf/netcdf_classic.hpp"
#include "wingbeat/errors.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <fmt/format.h>
#include <map>

namespace wingbeat::io {
namespace {

double first_or(const Values& values, double otherwise) {
    return values.empty() ? otherwise : values.front();
}

/// Packed data unpack to the type of their scale, unless a float would lose digits.
Storage storage_of(const NetcdfVariable& variable) {
    if (!variable.floating() && !variable.packed()) {
        return Storage::integer;
    }
    const bool wide = variable.packed() && (variable.attribute_type("scale_factor") == NC_DOUBLE ||
                                            variable.attribute_type("add_offset") == NC_DOUBLE);
    const bool narrow = variable.type == NC_FLOAT || variable.type == NC_SHORT ||
                        variable.type == NC_USHORT || variable.type == NC_BYTE ||
                        variable.type == NC_UBYTE;
    return narrow && !wide ? Storage::float32 : Storage::float64;
}

} // namespace

nc_type NetcdfVariable::attribute_type(const char* attribute) const {
    nc_type found = NC_NAT;
    return nc_inq_atttype(group, id, attribute, &found) == NC_NOERR ? found : NC_NAT;
}

Values NetcdfVariable::numbers(const char* attribute) const {
    std::size_t length = 0;
    nc_inq_attlen(group, id, attribute, &length);
    Values values(length);
    return nc_get_att_double(group, id, attribute, values.data()) == NC_NOERR ? values : Values{};
}

std::string NetcdfVariable::text(const char* attribute) const {
    std::size_t length = 0;
    nc_inq_attlen(group, id, attribute, &length);
    std::string result;
    char* stored = nullptr;
    if (attribute_type(attribute) == NC_CHAR) {
        result.resize(length);
        nc_get_att_text(group, id, attribute, result.data());
    } else if (length == 1 && nc_get_att_string(group, id, attribute, &stored) == NC_NOERR) {
        result = stored == nullptr ? "" : stored;
        nc_free_string(1, &stored);
    }
    return result.substr(0, result.find('\0'));
}

bool NetcdfVariable::packed() const {
    const Values scale = numbers("scale_factor");
    const Values offset = numbers("add_offset");
    return floating() ? first_or(scale, 1) != 1 || first_or(offset, 0) != 0
                      : !scale.empty() || !offset.empty();
}

NetcdfFile::NetcdfFile(const Path& path, std::optional<int> create_mode)
    : name_(path.string()), writing_(create_mode.has_value()) {
    // netCDF-C takes some relative names, and any with "//", for web addresses.
    const Path local = weakly_canonical(absolute(path));
    if (create_mode) {
        check(nc_create(local.c_str(), *create_mode, &id_));
        return;
    }
    check_classic_length(path);
    check(nc_open(local.c_str(), NC_NOWRITE, &id_));
    try {
        list_variables(id_, "");
    } catch (...) {
        nc_close(id_);
        throw;
    }
}

NetcdfFile::~NetcdfFile() {
    if (id_ >= 0) {
        nc_close(id_);
    }
}

void NetcdfFile::check(int status) const {
    if (status != NC_NOERR && writing_) {
        throw ResourceError(fmt::format("cannot write {}: {}", name_, nc_strerror(status)));
    }
    internal::require(status == NC_NOERR, "cannot read {}, which may be truncated or damaged: {}",
                      name_, nc_strerror(status));
}

void NetcdfFile::close() { check(nc_close(std::exchange(id_, -1))); }

std::vector<int> NetcdfFile::subgroups(int group) const {
    int count = 0;
    check(nc_inq_grps(group, &count, nullptr));
    std::vector<int> groups(static_cast<std::size_t>(count));
    check(nc_inq_grps(group, nullptr, groups.data()));
    return groups;
}

void NetcdfFile::list_variables(int group, const std::string& prefix) {
    std::array<char, NC_MAX_NAME + 1> text{};
    int count = 0;
    check(nc_inq_nvars(group, &count));
    for (int index = 0; index < count; ++index) {
        NetcdfVariable& found = variables_.emplace_back(NetcdfVariable{group, index});
        int rank = 0;
        check(nc_inq_var(group, index, text.data(), &found.type, &rank, nullptr, nullptr));
        found.about = {.name = prefix + text.data(),
                       .units = found.text("units"),
                       .storage = storage_of(found)};
        found.dimension_ids.resize(static_cast<std::size_t>(rank));
        check(nc_inq_vardimid(group, index, found.dimension_ids.data()));
        for (const int dimension : found.dimension_ids) {
            check(nc_inq_dim(group, dimension, text.data(), &found.about.shape.emplace_back()));
            found.about.dimensions.emplace_back(text.data());
        }
    }
    for (const int subgroup : subgroups(group)) {
        check(nc_inq_grpname(subgroup, text.data()));
        list_variables(subgroup, prefix + text.data() + '/');
    }
}

const NetcdfVariable& NetcdfFile::variable(const std::string& name) const {
    Names names;
    for (const NetcdfVariable& candidate : variables_) {
        if (candidate.about.name == name) {
            return candidate;
        }
        names.push_back(candidate.about.name);
    }
    internal::reject("{} has no variable '{}'; it has {}", name_, name, fmt::join(names, ", "));
}

void NetcdfFile::read_raw(const NetcdfVariable& variable, std::span<double> values) const {
    internal::require(variable.numeric(), "{}: '{}' does not hold numbers", name_,
                      variable.about.name);
    check(nc_get_var_double(variable.group, variable.id, values.data()));
}

Encoding::Encoding(const NetcdfVariable& variable)
    : fills_(variable.numbers("_FillValue")), scale_(first_or(variable.numbers("scale_factor"), 1)),
      offset_(first_or(variable.numbers("add_offset"), 0)),
      least_(first_or(variable.numbers("valid_min"), -HUGE_VAL)),
      greatest_(first_or(variable.numbers("valid_max"), HUGE_VAL)) {
    // Without the attribute, the type's default fill applies. Bytes have none.
    static const std::map<nc_type, double> default_fills{
        {NC_SHORT, NC_FILL_SHORT}, {NC_USHORT, NC_FILL_USHORT}, {NC_INT, NC_FILL_INT},
        {NC_UINT, NC_FILL_UINT},   {NC_FLOAT, NC_FILL_FLOAT},   {NC_DOUBLE, NC_FILL_DOUBLE}};
    if (variable.text("_Unsigned") == "true" && !variable.floating()) {
        wrap_ = variable.type == NC_BYTE ? 0x1p8 : variable.type == NC_SHORT ? 0x1p16 : 0x1p32;
    } else if (fills_.empty() && default_fills.contains(variable.type)) {
        fills_.push_back(default_fills.at(variable.type));
    }
    for (const double missing : variable.numbers("missing_value")) {
        fills_.push_back(variable.type == NC_FLOAT ? static_cast<float>(missing) : missing);
    }
    if (const Values range = variable.numbers("valid_range"); range.size() == 2) {
        least_ = range[0];
        greatest_ = range[1];
    }
    for (const char* attribute : {"valid_range", "valid_min", "valid_max"}) {
        const nc_type type = variable.attribute_type(attribute);
        range_is_unpacked_ |= !variable.floating() && (type == NC_FLOAT || type == NC_DOUBLE);
    }
    if (!range_is_unpacked_) {
        least_ = unsigned_of(least_);
        greatest_ = unsigned_of(greatest_);
    }
}

bool Encoding::is_fill(double raw) const {
    return std::isnan(raw) || std::ranges::find(fills_, raw) != fills_.end();
}

bool Encoding::is_valid(double raw) const {
    const double value = range_is_unpacked_ ? unpack(raw) : unsigned_of(raw);
    return value >= least_ && value <= greatest_;
}

} // namespace wingbeat::io
