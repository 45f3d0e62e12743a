// What any state file holds, whatever its format.
#pragma once

#include "formats/whole_file.hpp"

#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace wingbeat::io {

enum class Format { text, npy, netcdf };
enum class Storage { float64, float32, integer };

using Names = std::vector<std::string>;
using Shape = std::vector<std::size_t>;
using Values = std::vector<double>;

struct Variable {
    std::string name = "state";
    Shape shape{};
    Names dimensions{}; ///< Only NetCDF names them.
    std::string units{};
    Storage storage = Storage::float64; ///< Of what a model is handed: packed data count as floats.

    [[nodiscard]] std::size_t size() const;
};

/// The variables follow each other in `values`, each with its last dimension running fastest.
/// NaN stands for a NetCDF fill value.
struct Dataset {
    std::vector<Variable> variables{};
    Values values{};

    [[nodiscard]] Names names() const;
    [[nodiscard]] std::size_t offset_of(std::size_t variable) const;
    [[nodiscard]] std::span<const double> values_of(std::size_t variable) const;

    /// Such as "t[0, 12, 7]".
    [[nodiscard]] std::string place_of(std::size_t entry) const;
};

/// By the first bytes of an existing file.
Format format_of(const Path& path);

/// By the extension, if that is a known one.
std::optional<Format> format_named_by(const Path& path);

/// Rejects a shape whose values would not fit in memory. Returns their number.
std::size_t checked_size(const Shape& shape, const std::string& what);

std::string describe(const Shape& shape);

/// Without its axes of length 1.
Shape squeezed(Shape shape);

/// Calls visit(offset) for each index of `shape` in C order, with offset = index . strides.
template <class Visit> void for_each_offset(const Shape& shape, const Shape& strides, Visit visit) {
    Shape index(shape.size());
    std::size_t offset = 0;
    for (std::size_t left = Variable{.shape = shape}.size(); left > 0; --left) {
        visit(offset);
        for (std::size_t axis = shape.size(); axis-- > 0;) {
            offset += strides[axis];
            if (++index[axis] < shape[axis]) {
                break;
            }
            offset -= strides[axis] * std::exchange(index[axis], 0);
        }
    }
}

/// Appends `values`, which have the layout `from`, in the layout `to`. Dimensions match by name
/// where they can, and else by place. With `repeat`, `from` may lack some. False if nothing fits.
bool append_as(const Variable& to, const Variable& from, std::span<const double> values,
               bool repeat, Values& result);

} // namespace wingbeat::io
