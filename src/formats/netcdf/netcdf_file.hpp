// A thin layer over netCDF-C, which is not thread-safe: use it from one thread.
#pragma once

#include "formats/format.hpp"

#include <array>
#include <netcdf.h>

namespace wingbeat::io {

using NameBuffer = std::array<char, NC_MAX_NAME + 1>;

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

/// How stored numbers map to values, by the CF conventions and the netCDF user guide.
class Encoding {
  public:
    explicit Encoding(const NetcdfVariable& variable);

    /// Both test the stored number, before it is unpacked.
    [[nodiscard]] bool is_fill(double raw) const;
    [[nodiscard]] bool is_valid(double raw) const;
    [[nodiscard]] double unpack(double raw) const { return unsigned_of(raw) * scale_ + offset_; }

    /// In place, with NaN for what is missing.
    void decode(Values& values, bool valid_only) const;

  private:
    [[nodiscard]] double unsigned_of(double raw) const { return raw < 0 ? raw + wrap_ : raw; }

    Values fills_;
    double scale_, offset_;
    double wrap_ = 0; ///< Under _Unsigned, what a negative number is short of its value.
    double least_, greatest_;
    bool range_is_unpacked_ = false;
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

    /// What a call such as nc_inq_grps lists.
    [[nodiscard]] std::vector<int> ids(int (*list)(int, int*, int*), int group) const;
    [[nodiscard]] NetcdfVariable define(int group, const std::string& name, nc_type type,
                                        const std::vector<int>& axes) const;
    [[nodiscard]] const std::vector<NetcdfVariable>& variables() const { return variables_; }
    [[nodiscard]] const NetcdfVariable& variable(const std::string& name) const;

  private:
    void list_variables(int group, const std::string& prefix);

    std::string name_;
    bool writing_;
    int id_ = -1;
    std::vector<NetcdfVariable> variables_;
};

/// Rejects a classic NetCDF file that is shorter than its header claims. netCDF-C would read zeros
/// past the end. Other files pass: HDF5 checks its own length.
void check_classic_length(const Path& path);

// Variables are moved in pieces of whole chunks, which take little memory and stay in the cache.

/// Calls visit(start, count, size) for pieces that cover `shape`. With `in_order`, each is a run of
/// consecutive values. `start` has one entry too many, so that it is never null.
void for_each_piece(const NetcdfVariable& variable, const Shape& shape, bool in_order,
                    const std::function<void(const Shape&, const Shape&, std::size_t)>& visit);

/// Chunks and, with `filters`, compression and checksums. Does nothing for a classic source.
void copy_storage(const NetcdfVariable& variable, const NetcdfFile& file,
                  const NetcdfVariable& copy, bool filters);

void copy_values(const NetcdfFile& source, const NetcdfVariable& variable, const Slice& record,
                 const NetcdfFile& file, const NetcdfVariable& copy);

/// As stored: still packed, and with its fill values.
Values read_raw(const NetcdfFile& file, const NetcdfVariable& variable, const Slice& slice);

} // namespace wingbeat::io
