// Labelled values in memory, whatever file or array they came from.
#pragma once

#include "fields/lists.hpp"

#include <map>
#include <memory>
#include <set>
#include <span>

namespace wingbeat::fields {

using Shape = std::vector<std::size_t>;
using Values = std::vector<double>;

/// The leading dimension of a set of perturbations.
constexpr const char* member_dimension = "member";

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

std::size_t size_of(const Shape& shape);

/// Without its axes of length 1.
Shape squeezed(Shape shape);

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
    std::string file{}; ///< The stem of its source, where the name begins with that.
    /// Between the values that its packing can hold, over those dimensions along which that
    /// changes. Null if it is not packed.
    std::shared_ptr<const Field> steps{};
    bool guessed = false; ///< Its purpose rests on its name or its shape alone.
    std::size_t part = 0; ///< Of a state's sources, the one that holds it.

    [[nodiscard]] std::size_t size() const { return size_of(shape); }
    /// How many of its axes are longer than 1.
    [[nodiscard]] std::size_t rank() const { return squeezed(shape).size(); }
    /// Without its groups.
    [[nodiscard]] std::string short_name() const { return name.substr(name.rfind('/') + 1); }
    /// By its own name, or by that which all its tiles have in their sources.
    [[nodiscard]] bool is_called(const std::string& text) const {
        return name == text || name == file + '/' + text;
    }
    /// Empty if there is none.
    [[nodiscard]] std::string attribute(const std::string& key) const;
    [[nodiscard]] std::string standard_name() const { return attribute("standard_name"); }
    /// The variable after "term:" in a list such as formula_terms or cell_measures, or empty.
    [[nodiscard]] std::string term(const std::string& list, const std::string& term) const;

    /// Its standard name, long name and description together, in lower case.
    [[nodiscard]] std::string description() const;
    /// Whether its values are the coefficients of waves, and lie at no points.
    [[nodiscard]] bool spectral() const;

    [[nodiscard]] std::optional<std::size_t> place_of(const std::string& dimension) const;
    [[nodiscard]] bool has(const std::string& dimension) const {
        return contains(dimensions, dimension);
    }
    /// By the dimension's coordinate, or else by its name.
    [[nodiscard]] Axis axis(std::size_t dimension) const;
    [[nodiscard]] std::optional<std::size_t> dimension_of(Axis kind) const;
    /// 1 if it has no such dimension.
    [[nodiscard]] std::size_t length_of(Axis kind) const;
    /// Both may be null. The first has one dimension, and the second any of this variable's.
    [[nodiscard]] const Field* coordinate_along(std::size_t dimension) const;
    [[nodiscard]] const Field* coordinate(Axis kind) const;
};

using Variables = std::vector<Variable>;

inline Names names_of(const Variables& variables) { return mapped(variables, &Variable::name); }

inline Variables called(const Variables& variables, const std::string& name) {
    return filtered(variables, [&](const Variable& one) { return one.is_called(name); });
}

/// One variable with its values. Latitudes and longitudes that are coordinates are in degrees.
struct Field {
    Variable about{};
    Values values{};

    explicit operator bool() const { return !values.empty(); }
};

/// The variables follow each other in `values`, each with its last dimension running fastest.
/// NaN stands for a fill value.
struct Dataset {
    Variables variables{};
    Values values{};

    [[nodiscard]] Names names() const { return names_of(variables); }
    [[nodiscard]] std::size_t offset_of(std::size_t variable) const;
    [[nodiscard]] std::span<const double> values_of(std::size_t variable) const;

    /// Such as "t[0, 12, 7]".
    [[nodiscard]] std::string place_of(std::size_t entry) const;
};

/// One index along each of some dimensions, which keep the length 1. The name "" stands for the
/// first axis of a plain array, which it loses.
struct Slice {
    std::map<std::string, std::size_t> indices{};

    [[nodiscard]] bool empty() const { return indices.empty(); }
    /// The index of its first value along each dimension of `variable`.
    [[nodiscard]] Shape start_in(const Variable& variable) const;
    /// With its coordinates. What lacks the dimensions stays whole.
    [[nodiscard]] Variable of(Variable variable) const;
    [[nodiscard]] Values of(const Field& field) const;
    /// Where each of its values lies among those of `variable`.
    [[nodiscard]] Shape offsets_in(const Variable& variable) const;
};

/// What was chosen for the user, and what is doubtful.
struct Remarks {
    Names notes{};
    Names warnings{};

    /// Each warning counts once.
    void warn(const std::string& text);
    template <class... Values>
    requires(sizeof...(Values) > 0) void warn(fmt::format_string<Values...> text,
                                              Values&&... values) {
        warn(fmt::format(text, std::forward<Values>(values)...));
    }
    void add(const Remarks& more);
};

/// The variable that `name` means when it is used by `beside`: CF looks in the same group, and then
/// in each one above. May be null.
const Variable* find_near(const Variables& variables, const std::string& name,
                          const Variable& beside = {});

/// The place of `stem` among `stems`, or else of the only one whose last number is the same, as in
/// core.tile1 and grid.tile1. A single one serves for all.
std::optional<std::size_t> tile_among(const Names& stems, const std::string& stem);

/// Rejects a shape whose values would not fit in memory. Returns their number.
std::size_t checked_size(const Shape& shape, const std::string& what);

/// No values yet, but room for `size` of them, in huge pages where the system grants them.
Values room_for(std::size_t size);

std::string describe(const Shape& shape);

/// As one array: the only variable's shape, a stack of equal variables, or else flat.
Shape joint_shape(const Variables& variables);

/// Of an array in C order.
Shape strides_of(const Shape& shape);

/// Those within `array` of each dimension of `variable`, and 0 for one that it lacks.
inline Shape strides_in(const Variable& array, const Variable& variable) {
    const Shape own = strides_of(array.shape);
    return mapped(variable.dimensions,
                  [&](auto& name) { return array.has(name) ? own[*array.place_of(name)] : 0; });
}

/// Calls visit(offset) for each index of `shape` in C order, with offset = index . strides.
template <class Visit> void for_each_offset(const Shape& shape, const Shape& strides, Visit visit) {
    Shape index(shape.size());
    std::size_t offset = 0;
    for (std::size_t left = size_of(shape); left > 0; --left) {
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

} // namespace wingbeat::fields
