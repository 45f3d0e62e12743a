#include "formats/netcdf/netcdf_file.hpp"

#include "wingbeat/errors.hpp"

#include <cstring>

namespace wingbeat::io {
namespace {

/// netCDF-C reads and writes a classic file through a buffer of this size.
constexpr std::size_t buffer_bytes = 256 << 10;

/// Packed data unpack to the type of their scale, unless a float would lose digits.
Storage storage_of(const NetcdfVariable& variable) {
    if (!variable.floating() && !variable.packed()) {
        return Storage::integer;
    }
    const bool wide = variable.packed() && (variable.attribute_type("scale_factor") == NC_DOUBLE ||
                                            variable.attribute_type("add_offset") == NC_DOUBLE);
    const bool narrow =
        contains(std::array{NC_FLOAT, NC_SHORT, NC_USHORT, NC_BYTE, NC_UBYTE}, variable.type);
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
    result.resize(std::min(result.find('\0'), result.size()));
    return result.substr(0, result.find_last_not_of(' ') + 1); // Fortran pads with spaces.
}

Names NetcdfVariable::attribute_names() const {
    int count = 0;
    nc_inq_varnatts(group, id, &count);
    return mapped(counting<int>(count), [&](int index) {
        NameBuffer name{};
        nc_inq_attname(group, id, index, name.data());
        return std::string(name.data());
    });
}

bool NetcdfVariable::packed() const {
    const Values scale = numbers("scale_factor");
    const Values offset = numbers("add_offset");
    return floating() ? (!scale.empty() && scale[0] != 1) || (!offset.empty() && offset[0] != 0)
                      : !scale.empty() || !offset.empty();
}

NetcdfFile::NetcdfFile(const Path& path, std::optional<int> mode)
    : name_(path.string()), writing_(mode.has_value()) {
    // netCDF-C takes some relative names, and any with "//", for web addresses.
    const Path local = weakly_canonical(absolute(path));
    std::size_t buffer = buffer_bytes;
    if (mode && mode != NC_WRITE) {
        check(nc__create(local.c_str(), *mode, 0, &buffer, &id_));
        return;
    }
    if (!mode) {
        check_classic_length(path);
    }
    check(nc__open(local.c_str(), mode.value_or(NC_NOWRITE), &buffer, &id_));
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
        const bool full = errno == ENOSPC || errno == EFBIG || errno == EDQUOT;
        const std::string cause = full ? std::strerror(errno) : nc_strerror(status);
        // HDF5 crashes at exit over a file that it could not close. Later handlers run first.
        on_exit([](int code, void*) { std::fflush(nullptr), std::_Exit(code); }, nullptr);
        throw ResourceError(fmt::format("cannot write {}: {}", name_, cause));
    }
    require(status == NC_NOERR, "cannot read {}, which may be truncated or damaged: {}", name_,
            nc_strerror(status));
}

void NetcdfFile::close() { check(nc_close(std::exchange(id_, -1))); }

std::vector<int> NetcdfFile::ids(int (*list)(int, int*, int*), int group) const {
    int count = 0;
    check(list(group, &count, nullptr));
    std::vector<int> found(static_cast<std::size_t>(count));
    check(list(group, &count, found.data()));
    return found;
}

NetcdfVariable NetcdfFile::define(int group, const std::string& name, nc_type type,
                                  const std::vector<int>& axes) const {
    NetcdfVariable made{group, 0, type, axes};
    check(nc_def_var(group, name.c_str(), type, static_cast<int>(axes.size()), axes.data(),
                     &made.id));
    return made;
}

void NetcdfFile::list_variables(int group, const std::string& prefix) {
    NameBuffer text{};
    int count = 0;
    check(nc_inq_nvars(group, &count));
    for (int index = 0; index < count; ++index) {
        NetcdfVariable& found = variables_.emplace_back(NetcdfVariable{group, index});
        int rank = 0;
        check(nc_inq_var(group, index, text.data(), &found.type, &rank, nullptr, nullptr));
        found.about = {.name = prefix + text.data(),
                       .units = found.text("units"),
                       .storage = storage_of(found)};
        if (const Values scale = found.numbers("scale_factor"); !found.floating()) {
            found.about.steps =
                std::make_shared<Field>(Field{.values = {scale.empty() ? 1 : scale[0]}});
        }
        for (const std::string& key : found.attribute_names()) {
            if (std::string value = found.text(key.c_str()); !value.empty()) {
                found.about.attributes[key] = std::move(value);
            }
        }
        found.dimension_ids.resize(static_cast<std::size_t>(rank));
        check(nc_inq_vardimid(group, index, found.dimension_ids.data()));
        for (const int dimension : found.dimension_ids) {
            check(nc_inq_dim(group, dimension, text.data(), &found.about.shape.emplace_back()));
            found.about.dimensions.emplace_back(text.data());
        }
    }
    for (const int subgroup : ids(nc_inq_grps, group)) {
        check(nc_inq_grpname(subgroup, text.data()));
        list_variables(subgroup, prefix + text.data() + '/');
    }
}

const NetcdfVariable& NetcdfFile::variable(const std::string& name) const {
    const auto* found = find_in(variables_, name, [](auto& one) { return one.about.name; });
    require(found != nullptr, "{} no longer has the variable '{}'", name_, name);
    return *found;
}

} // namespace wingbeat::io
