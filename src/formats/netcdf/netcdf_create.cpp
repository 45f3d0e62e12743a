#include "formats/netcdf/netcdf.hpp"

#include "formats/netcdf/netcdf_copy.hpp"

#include <algorithm>
#include <cmath>

namespace wingbeat::io {
namespace {

/// Defines variables that are in no NetCDF file yet.
class Creator {
  public:
    Creator(const Path& path, std::size_t members) : file_(path, NC_NETCDF4) {
        if (members > 0) {
            leading_.push_back(define_members(file_, members));
            number_members(file_, members);
        }
    }

    void add(const Variable& variable, bool gaps) {
        Variable about = variable;
        about.attributes.erase("coordinates");
        for (const auto& coordinate : variable.coordinates) {
            const Variable& other = coordinate->about;
            const int group = group_of(variable);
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
        const int id = define(group_of(variable), about, leading_);
        const double fill = NC_FILL_DOUBLE;
        file_.check(gaps ? nc_def_var_fill(group_of(variable), id, NC_FILL, &fill) : NC_NOERR);
    }

    void close() { file_.close(); }

  private:
    [[nodiscard]] std::string local_name(const std::string& name) const {
        return !leading_.empty() && name == member_dimension ? "state_" + name : name;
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
            axes.push_back(dimension(group,
                                     variable.dimensions.empty()
                                         ? "axis" + std::to_string(axis)
                                         : local_name(variable.dimensions[axis]),
                                     variable.shape[axis]));
        }
        int id = 0;
        file_.check(nc_def_var(group, local_name(variable.short_name()).c_str(), NC_DOUBLE,
                               static_cast<int>(axes.size()), axes.data(), &id));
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
    explicit FreshWriter(std::vector<Variable> variables) : layout_{std::move(variables)} {}

    void write(const Path& path, Content content, std::span<const double> values) override {
        define(path, content == Content::members ? values.size() / layout_.size() : 0,
               std::ranges::any_of(values, [](double value) { return std::isnan(value); }));
        fill_in(path, layout_.variables, std::vector<Gaps>(layout_.variables.size()), values);
    }

    double rehearse(const Path& trial, std::size_t members) override {
        define(trial, members, true);
        return static_cast<double>(file_size(trial));
    }

  private:
    void define(const Path& path, std::size_t members, bool gaps) const {
        Creator creator(path, members);
        for (const Variable& variable : layout_.variables) {
            creator.add(variable, gaps);
        }
        creator.close();
    }

    Layout layout_;
};

} // namespace

std::shared_ptr<Writer> create_netcdf(const std::vector<Variable>& variables) {
    return std::make_shared<FreshWriter>(variables);
}

} // namespace wingbeat::io
