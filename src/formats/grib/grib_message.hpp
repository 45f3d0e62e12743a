// A thin layer over ecCodes.
#pragma once

#include "formats/format.hpp"

#include <array>

struct grib_handle;

namespace wingbeat::io {

class Message {
  public:
    /// `file` is for error messages.
    Message(const std::string& bytes, std::string file);

    /// Empty if there is no such key, or it is marked as missing.
    [[nodiscard]] std::string text(const char* key) const;
    [[nodiscard]] std::optional<double> number(const char* key) const;
    [[nodiscard]] Values numbers(const char* key) const;
    [[nodiscard]] std::size_t count(const char* key, double absent = 0) const {
        return static_cast<std::size_t>(number(key).value_or(absent));
    }

    /// Returns whether ecCodes could.
    bool try_set(const char* key, long value);
    void set(const char* key, long value);
    void set(const char* key, const std::string& value);

    /// NaN stands for a point that the bitmap leaves out.
    [[nodiscard]] Values values();
    void set_values(std::span<const double> values);
    /// The usual 12 to 16 bits would round a small perturbation away, and a model that copies the
    /// packing of its input would round the response too. Call it before set_values.
    void make_exact();

    [[nodiscard]] std::string_view bytes() const;

  private:
    void check(int status, const char* key) const;

    std::unique_ptr<grib_handle, int (*)(grib_handle*)> handle_;
    std::string file_;
};

/// The member, the valid time in hours since 1970, and the level.
std::array<double, 3> position_of(Message& message);

/// The level of a message, or the `second` surface of a layer.
double level_of(const Message& message, bool second = false);

/// The coordinate for one entry of a position, without its values.
Variable position_coordinate(const Message& message, std::size_t entry);

/// The shape, dimensions and coordinates of one message's values.
Variable grid_of(const Message& message);

/// `ap` and `b` at the middle of these hybrid levels, and at their bounds. None for other levels.
std::vector<Field> hybrid_coefficients(const Message& message, const Field& levels);

/// One string per field, also where a message holds several.
Names read_messages(const Path& path);

/// Which messages make a variable.
struct MessageTable {
    Variable about{}; ///< With the dimensions before the grid's.
    /// From a place along those to a message's number. A place may have none, or several.
    std::multimap<std::size_t, std::size_t> numbers{};
};

struct GribIndex {
    std::string file;
    Names messages{};
    std::map<std::string, MessageTable> tables{};

    /// In the order of the variable's values. Throws unless each place has one message.
    [[nodiscard]] Shape numbers_of(const std::string& variable, const Slice& slice) const;
};

std::shared_ptr<Writer> copy_grib(std::shared_ptr<const GribIndex> index, const Layout& layout);

} // namespace wingbeat::io
