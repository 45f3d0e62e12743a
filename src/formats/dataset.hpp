// What any state file holds, whatever its format.
#pragma once

#include "formats/whole_file.hpp"

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace wingbeat::io {

using Names = std::vector<std::string>;
using Shape = std::vector<std::size_t>;
using Values = std::vector<double>;

enum class Storage { float64, float32, integer };

/// What a dimension or a coordinate measures.
enum class Axis { other, member, time, level, latitude, longitude };

enum class Purpose {
    field,      ///< Part of the state, unless the user chooses others.
    constant,   ///< Looks like a field, but belongs to the grid, as hybrid coefficients do.
    ancillary,  ///< Declared as an area, a mask or the like, or static beside fields in time.
    coordinate, ///< Says where other values lie; so do bounds.
};

struct Field;

struct Variable {
    std::string name = "state"; ///< With its groups, as in "ocean/theta".
    Shape shape{};
    Names dimensions{}; ///< Empty for a plain array.
    std::string units{};
    Storage storage = Storage::float64; ///< Of what a model is handed: packed data count as floats.
    Purpose purpose = Purpose::field;
    Axis measures = Axis::other;                     ///< Of a coordinate.
    std::map<std::string, std::string> attributes{}; ///< Those that are text.
    /// Those of its dimensions, and auxiliary ones of any rank, such as a curvilinear latitude.
    std::vector<std::shared_ptr<const Field>> coordinates{};
    std::string file{}; ///< The stem of its file, where the name begins with that.
    double step = 0;    ///< Between the values that its packing can hold, or 0.

    [[nodiscard]] std::size_t size() const;
    /// Without its groups.
    [[nodiscard]] std::string short_name() const;
    /// Empty if there is none.
    [[nodiscard]] std::string attribute(const std::string& key) const;
    /// The variable after "term:" in a list such as formula_terms or cell_measures, or empty.
    [[nodiscard]] std::string term(const std::string& list, const std::string& term) const;

    /// By the dimension's coordinate, or else by its name.
    [[nodiscard]] Axis axis(std::size_t dimension) const;
    [[nodiscard]] std::optional<std::size_t> dimension_of(Axis kind) const;
    /// Both may be null. The first has one dimension, and the second any of this variable's.
    [[nodiscard]] const Field* coordinate_along(std::size_t dimension) const;
    [[nodiscard]] const Field* coordinate(Axis kind) const;
};

/// One variable with its values. Latitudes and longitudes that are coordinates are in degrees.
struct Field {
    Variable about{};
    Values values{};
};

/// The variables follow each other in `values`, each with its last dimension running fastest.
/// NaN stands for a fill value.
struct Dataset {
    std::vector<Variable> variables{};
    Values values{};

    [[nodiscard]] Names names() const;
    [[nodiscard]] std::size_t offset_of(std::size_t variable) const;
    [[nodiscard]] std::span<const double> values_of(std::size_t variable) const;

    /// Such as "t[0, 12, 7]".
    [[nodiscard]] std::string place_of(std::size_t entry) const;
};

/// One index along a dimension, which keeps the length 1. A plain array loses its first axis.
struct Slice {
    std::string dimension{};
    std::size_t index = 0;

    [[nodiscard]] std::optional<std::size_t> place_in(const Variable& variable) const;
    /// With its coordinates. What lacks the dimension stays whole.
    [[nodiscard]] Variable of(Variable variable) const;
    [[nodiscard]] Values of(const Field& field) const;
};

/// The variable that `name` means when it is used by `beside`: CF looks in the same group, and then
/// in each one above. May be null.
const Variable* find_near(const std::vector<Variable>& variables, const std::string& name,
                          const Variable& beside = {});

/// Rejects a shape whose values would not fit in memory. Returns their number.
std::size_t checked_size(const Shape& shape, const std::string& what);

/// No values yet, but room for `size` of them, in huge pages where the system grants them.
Values room_for(std::size_t size);

std::string describe(const Shape& shape);

/// Without its axes of length 1.
Shape squeezed(Shape shape);

/// As one array: the only variable's shape, a stack of equal variables, or else flat.
Shape joint_shape(const std::vector<Variable>& variables);

/// Of an array in C order.
Shape strides_of(const Shape& shape);

std::string lower_case(std::string text);

/// Whether the name, in lower case, fits one of these shell patterns, which spaces separate.
bool is_like(const std::string& name, std::string_view patterns);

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

} // namespace wingbeat::io
