// A thin layer over netCDF-C, which is not thread-safe: use it from one thread.
#pragma once

#include "formats/format.hpp"

#include <netcdf.h>

namespace wingbeat::io {

/// A variable of an open file. `about.name` includes its groups, as in "ocean/theta".
struct NetcdfVariable {
    int group = 0;
    int id = NC_GLOBAL;
    nc_type type = NC_NAT;
    std::vector<int> dimension_ids{};
    Variable about{};

    /// NC_NAT if there is no such attribute.
    [[nodiscard]] nc_type attribute_type(const char* attribute) const;
    /// Empty if there is no attribute of that kind.
    [[nodiscard]] Values numbers(const char* attribute) const;
    [[nodiscard]] std::string text(const char* attribute) const;
    [[nodiscard]] Names attribute_names() const;

    [[nodiscard]] bool numeric() const { return type != NC_CHAR && type < NC_STRING; }
    [[nodiscard]] bool floating() const { return type == NC_FLOAT || type == NC_DOUBLE; }
    [[nodiscard]] bool packed() const;
};

class NetcdfFile {
  public:
    /// Opens for reading or, given a mode such as NC_NETCDF4, creates. NC_WRITE opens for changes.
    explicit NetcdfFile(const Path& path, std::optional<int> mode = {});
    NetcdfFile(const NetcdfFile&) = delete;
    NetcdfFile& operator=(const NetcdfFile&) = delete;
    ~NetcdfFile();

    [[nodiscard]] int id() const { return id_; }
    [[nodiscard]] const std::string& name() const { return name_; }

    /// Throws unless the status of a netCDF call is success.
    void check(int status) const;
    /// A written file is whole only after this.
    void close();

    [[nodiscard]] std::vector<int> subgroups(int group) const;
    [[nodiscard]] const std::vector<NetcdfVariable>& variables() const { return variables_; }
    [[nodiscard]] const NetcdfVariable& variable(const std::string& name) const;

  private:
    void list_variables(int group, const std::string& prefix);

    std::string name_;
    bool writing_;
    int id_ = -1;
    std::vector<NetcdfVariable> variables_;
};

} // namespace wingbeat::io
