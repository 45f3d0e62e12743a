#include "formats/netcdf/netcdf_copy.hpp"

#include <array>

namespace wingbeat::io {
namespace {

/// The source's kind of file, and then those with more room.
std::vector<int> modes_for(const NetcdfFile& source) {
    int format = 0;
    source.check(nc_inq_format(source.id(), &format));
    if (format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_CDF5) {
        return {format == NC_FORMAT_CDF5 ? NC_64BIT_DATA : NC_NETCDF4};
    }
    const std::array modes{NC_CLOBBER, NC_64BIT_OFFSET, NC_NETCDF4 | NC_CLASSIC_MODEL};
    const int first = format == NC_FORMAT_CLASSIC ? 0 : format == NC_FORMAT_64BIT_OFFSET ? 1 : 2;
    return {modes.begin() + first, modes.end()};
}

class Copier {
  public:
    Copier(const NetcdfFile& source, const Path& path, int mode, const Layout& layout,
           Content content, std::size_t members)
        : from_(source), to_(path, mode), layout_(layout), content_(content), members_(members),
          classic_((mode & NC_NETCDF4) == 0) {}

    /// Nothing if this kind of file is too small.
    std::optional<Frame> run(std::span<const double> values) {
        int old_fill = 0;
        to_.check(nc_set_fill(to_.id(), classic_ ? NC_NOFILL : NC_FILL, &old_fill));
        member_id_ = stacked() ? define_members(to_, members_) : 0;
        define_group(from_.id(), to_.id());
        frame_.gaps.resize(layout_.variables.size());
        for (const NetcdfVariable& variable : from_.variables()) {
            define_variable(variable, values);
        }
        const int status = nc_enddef(to_.id());
        if (status == NC_EVARSIZE && classic_) {
            return std::nullopt;
        }
        to_.check(status);
        if (!values.empty()) {
            number_members(to_, stacked() ? members_ : 0);
            for (const auto& [variable, copy] : passing_) {
                copy_values(from_, *variable, layout_.record, to_, copy);
            }
        }
        to_.close();
        return frame_;
    }

  private:
    [[nodiscard]] bool stacked() const { return content_ == Content::members; }

    void define_group(int group, int copy) {
        groups_[group] = copy;
        const std::vector<int> unlimited = from_.ids(nc_inq_unlimdims, group);
        const auto own = [](int in, int* count, int* ids) {
            return nc_inq_dimids(in, count, ids, 0);
        };
        NameBuffer name{};
        for (const int id : from_.ids(own, group)) {
            std::size_t length = 0;
            from_.check(nc_inq_dim(group, id, name.data(), &length));
            length = layout_.record.indices.contains(name.data()) ? 1 : length;
            // In a classic file only the first dimension can grow, and that is now the member.
            const bool grows = !stacked() && contains(unlimited, id);
            to_.check(nc_def_dim(copy, name_beside_members(name.data(), stacked()).c_str(),
                                 grows ? NC_UNLIMITED : length, &dimensions_[id]));
        }
        define_types(group, copy);
        for (const std::string& key : NetcdfVariable{group}.attribute_names()) {
            if (!describes_old_values(key)) {
                to_.check(nc_copy_att(group, NC_GLOBAL, key.c_str(), copy, NC_GLOBAL));
            }
        }
        for (const int subgroup : from_.ids(nc_inq_grps, group)) {
            int subcopy = 0;
            from_.check(nc_inq_grpname(subgroup, name.data()));
            to_.check(nc_def_grp(copy, name.data(), &subcopy));
            define_group(subgroup, subcopy);
        }
    }

    void define_types(int group, int copy) {
        for (const nc_type type : from_.ids(nc_inq_typeids, group)) {
            NameBuffer name{};
            nc_type base = NC_NAT;
            std::size_t size = 0;
            std::size_t parts = 0;
            int kind = 0;
            from_.check(nc_inq_user_type(group, type, name.data(), &size, &base, &parts, &kind));
            nc_type& made = types_[type];
            to_.check(kind == NC_ENUM       ? nc_def_enum(copy, base, name.data(), &made)
                      : kind == NC_COMPOUND ? nc_def_compound(copy, size, name.data(), &made)
                      : kind == NC_VLEN     ? nc_def_vlen(copy, name.data(), type_for(base), &made)
                                            : nc_def_opaque(copy, size, name.data(), &made));
            for (int index = 0; index < static_cast<int>(parts); ++index) {
                long long value = 0;
                int rank = 0;
                std::array<int, NC_MAX_VAR_DIMS> shape{};
                from_.check(kind == NC_ENUM
                                ? nc_inq_enum_member(group, type, index, name.data(), &value)
                                : nc_inq_compound_field(group, type, index, name.data(), &size,
                                                        &base, &rank, shape.data()));
                to_.check(kind == NC_ENUM
                              ? nc_insert_enum(copy, made, name.data(), &value)
                              : nc_insert_array_compound(copy, made, name.data(), size,
                                                         type_for(base), rank, shape.data()));
            }
        }
    }

    [[nodiscard]] nc_type type_for(nc_type type) const {
        return types_.contains(type) ? types_.at(type) : type;
    }

    NetcdfVariable define(const NetcdfVariable& variable, nc_type type, bool with_members) {
        std::vector<int> axes(with_members ? 1 : 0, member_id_);
        append(axes, mapped(variable.dimension_ids, [&](int id) { return dimensions_.at(id); }));
        NetcdfVariable copy =
            to_.define(groups_.at(variable.group),
                       name_beside_members(variable.about.short_name(), stacked()), type, axes);
        copy.about = layout_.record.of(variable.about);
        return copy;
    }

    void define_variable(const NetcdfVariable& variable, std::span<const double> values) {
        const Variable* replaced = find_near(layout_.variables, variable.about.name);
        if (replaced == nullptr) {
            define_passing(variable);
            return;
        }
        const bool single = !stacked() && variable.about.storage == Storage::float32;
        const NetcdfVariable copy = define(variable, single ? NC_FLOAT : NC_DOUBLE, stacked());
        if (!stacked()) {
            copy_storage(variable, to_, copy, false); // Perturbed digits do not compress.
        }
        int storage = NC_CHUNKED;
        if (!classic_ && nc_inq_var_chunking(copy.group, copy.id, &storage, nullptr) == NC_NOERR &&
            storage == NC_CONTIGUOUS) {
            // Or HDF5 writes it twice.
            to_.check(nc_def_var_fill(copy.group, copy.id, NC_NOFILL, nullptr));
        }
        const auto index = static_cast<std::size_t>(replaced - layout_.variables.data());
        const std::size_t offset = Dataset{layout_.variables}.offset_of(index);
        frame_.gaps[index] =
            define_attributes(from_, variable, layout_.record, to_, copy, content_,
                              values.empty() ? values : values.subspan(offset, replaced->size()));
    }

    void define_passing(const NetcdfVariable& variable) {
        const NetcdfVariable copy = define(variable, type_for(variable.type), false);
        copy_storage(variable, to_, copy, true);
        const bool cut = copy.about.shape != variable.about.shape;
        for (const std::string& key : variable.attribute_names()) {
            if (!cut || !(describes_old_values(key) || key == "actual_range")) {
                to_.check(
                    nc_copy_att(variable.group, variable.id, key.c_str(), copy.group, copy.id));
            }
        }
        std::size_t width = 0;
        from_.check(nc_inq_type(variable.group, variable.type, nullptr, &width));
        const double bytes = std::accumulate(copy.about.shape.begin(), copy.about.shape.end(),
                                             static_cast<double>(width), std::multiplies());
        // No filter compresses so well, and a copy would write out each of the fill values.
        require(bytes < 0x1p28 ||
                    bytes < 2000.0 * static_cast<double>(file_size(Path(from_.name()))),
                "{}: '{}' has the shape {} but was never written, and is too large to pass "
                "through; remove it",
                from_.name(), variable.about.name, describe(variable.about.shape));
        frame_.passing_bytes += bytes;
        passing_.emplace_back(&variable, copy);
    }

    const NetcdfFile& from_;
    NetcdfFile to_;
    const Layout& layout_;
    Content content_;
    std::size_t members_;
    bool classic_;
    int member_id_ = 0;
    Frame frame_;
    std::map<int, int> groups_, dimensions_, types_; ///< From the source's ids to the copy's.
    std::vector<std::pair<const NetcdfVariable*, NetcdfVariable>> passing_;
};

} // namespace

int define_members(const NetcdfFile& file, std::size_t members) {
    int dimension = 0;
    file.check(nc_def_dim(file.id(), member_dimension, members, &dimension));
    const int id = file.define(file.id(), member_dimension, NC_INT, {dimension}).id;
    const std::string_view meaning = "realization";
    file.check(nc_put_att_text(file.id(), id, "standard_name", meaning.size(), meaning.data()));
    return dimension;
}

void number_members(const NetcdfFile& file, std::size_t members) {
    file.check(members > 0 ? nc_put_var_int(file.id(), 0, counting<int>(members).data())
                           : NC_NOERR);
}

Frame write_frame(const Path& source, const Path& path, const Layout& layout, Content content,
                  std::size_t members, std::span<const double> values) {
    const NetcdfFile from(source);
    for (const int mode : modes_for(from)) {
        if (std::optional<Frame> frame =
                Copier(from, path, mode, layout, content, members).run(values)) {
            return *frame;
        }
    }
    reject("{} would be too large for its kind of NetCDF file", path.string());
}

} // namespace wingbeat::io
