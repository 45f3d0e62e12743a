// Writes variables that are in no NetCDF file yet, with their attributes and coordinates.
#include "formats/netcdf/netcdf_copy.hpp"

namespace wingbeat::io {
namespace {

class Creator {
  public:
    Creator(const Path& path, const Variables& variables, std::size_t members, bool gaps)
        : file_(path, NC_NETCDF4) {
        if (members > 0) {
            leading_.push_back(define_members(file_, members));
            number_members(file_, members);
        }
        for_each(variables, [&](const Variable& variable) { add(variable, gaps); });
        file_.close();
    }

  private:
    void add(const Variable& variable, bool gaps) {
        Variable about = variable;
        about.attributes.erase("coordinates");
        const int group = group_of(variable);
        for (const auto& coordinate : variable.coordinates) {
            const Variable& other = coordinate->about;
            int id = 0;
            if (nc_inq_varid(group, local_name(other.short_name()).c_str(), &id) != NC_NOERR) {
                id = define(group, other, {});
                file_.check(nc_put_var_double(group, id, coordinate->values.data()));
            }
            if (other.dimensions != Names{other.short_name()}) {
                std::string& list = about.attributes["coordinates"];
                list += (list.empty() ? "" : " ") + local_name(other.short_name());
            }
        }
        const int id = define(group, about, leading_);
        const double fill = NC_FILL_DOUBLE;
        file_.check(gaps ? nc_def_var_fill(group, id, NC_FILL, &fill) : NC_NOERR);
    }

    [[nodiscard]] std::string local_name(const std::string& name) const {
        return name_beside_members(name, !leading_.empty());
    }

    int group_of(const Variable& variable) {
        int group = file_.id();
        for (const Path& name : Path(variable.name).parent_path()) {
            if (const int parent = group;
                nc_inq_grp_ncid(parent, name.c_str(), &group) != NC_NOERR) {
                file_.check(nc_def_grp(parent, name.c_str(), &group));
            }
        }
        return group;
    }

    /// Two files of a state may use one name for dimensions of different lengths.
    int dimension(int group, const std::string& name, std::size_t length) {
        const auto [known, fresh] = dimensions_.try_emplace({group, name}, 0, length);
        if (fresh) {
            file_.check(nc_def_dim(group, name.c_str(), length, &known->second.first));
        }
        return known->second.second == length ? known->second.first
                                              : dimension(group, name + '_', length);
    }

    int define(int group, const Variable& variable, std::vector<int> axes) {
        for (std::size_t axis = 0; axis < variable.shape.size(); ++axis) {
            const std::string name = variable.dimensions.empty() ? fmt::format("axis{}", axis)
                                                                 : variable.dimensions[axis];
            axes.push_back(dimension(group, local_name(name), variable.shape[axis]));
        }
        const int id = file_.define(group, local_name(variable.short_name()), NC_DOUBLE, axes).id;
        for (const auto& [key, text] : variable.attributes) {
            // Those that name other variables would dangle.
            if (!describes_old_values(key) &&
                !is_like(key, "_* missing_value bounds formula_terms cell_measures grid_mapping "
                              "ancillary_*")) {
                file_.check(nc_put_att_text(group, id, key.c_str(), text.size(), text.data()));
            }
        }
        return id;
    }

    NetcdfFile file_;
    std::vector<int> leading_;
    std::map<std::pair<int, std::string>, std::pair<int, std::size_t>> dimensions_;
};

class FreshWriter : public Writer {
  public:
    explicit FreshWriter(Variables variables) : layout_{std::move(variables)} {}

    void write(const Path& path, Content content, std::span<const double> values) override {
        const std::size_t members =
            content == Content::members ? values.size() / layout_.size() : 0;
        const Creator header(path, layout_.variables, members, any_of(values, is_nan));
        fill_in(path, layout_.variables, std::vector<Gaps>(layout_.variables.size()), values);
    }

    double rehearse(const Path& trial, std::size_t members) override {
        const Creator header(trial, layout_.variables, members, true);
        return static_cast<double>(file_size(trial));
    }

  private:
    Layout layout_;
};

} // namespace

std::shared_ptr<Writer> create_netcdf(const Variables& variables) {
    return std::make_shared<FreshWriter>(variables);
}

} // namespace wingbeat::io
