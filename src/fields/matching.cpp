#include "fields/matching.hpp"

namespace wingbeat::fields {
namespace {

/// Entry (i, j, ...) of the result lies at offsets[0][i] + offsets[1][j] + ... of the source.
struct Gather {
    std::vector<Shape> offsets;
    Shape levels{0}; ///< Further offsets, over which the mean is taken.

    [[nodiscard]] bool keeps_order(const Shape& shape) const {
        const Shape strides = strides_of(shape);
        for (std::size_t axis = 0; axis < shape.size(); ++axis) {
            for (std::size_t index = 0; index < shape[axis]; ++index) {
                if (offsets[axis][index] != index * strides[axis]) {
                    return false;
                }
            }
        }
        return true;
    }

    void append(const double* source, std::size_t axis, Values& result) const {
        if (axis == offsets.size()) {
            result.push_back(levels.size() == 1 ? source[levels[0]] : mean(source));
            return;
        }
        for (const std::size_t offset : offsets[axis]) {
            append(source + offset, axis + 1, result);
        }
    }

    [[nodiscard]] double mean(const double* source) const {
        const Values found = filtered(mapped(levels, [&](std::size_t at) { return source[at]; }),
                                      std::not_fn(is_nan));
        return std::accumulate(found.begin(), found.end(), 0.0) / static_cast<double>(found.size());
    }

    [[nodiscard]] Values of(const Values& values, std::size_t size) const {
        Values result = room_for(size);
        append(values.data(), 0, result);
        return result;
    }
};

std::string layout_of(const Variable& variable) {
    return describe(variable.shape) + (variable.dimensions.empty() ? "" : " over ") +
           joined(variable.dimensions, ", ");
}

void require_shapes(bool fit, const Variable& from, const Variable& to) {
    if (!fit) {
        reject("it has the shape {}, but the state has {}", layout_of(from), layout_of(to));
    }
}

/// For each index along the dimension `other` of `to`, the one along `one` of `from`.
Shape indices_along(const Variable& from, std::size_t one, const Variable& to, std::size_t other,
                    Fit fit) {
    const Field* given = from.coordinate_along(one);
    const Field* wanted = to.coordinate_along(other);
    const std::size_t length = from.shape[one];
    const bool repeats = length == 1 && fit != Fit::whole;
    const bool counts = to.axis(other) == Axis::time || to.axis(other) == Axis::member;
    if (!repeats && !counts && is_usable(given) && is_usable(wanted) &&
        (given->values != wanted->values || given->about.units != wanted->about.units)) {
        return paired_indices(*given, *wanted, fit);
    }
    const auto [least, most] = std::minmax(length, to.shape[other]);
    require_shapes(repeats || most - least <= (fit == Fit::nearby ? 1 : 0), from, to);
    return mapped(counting(to.shape[other]),
                  [&](std::size_t at) { return std::min(at, length - 1); });
}

/// A field on one level may give that as a scalar coordinate.
const Field* single_level(const Variable& variable) {
    const Field* level = variable.coordinate(Axis::level);
    return is_usable(level) && level->values.size() == 1 ? level : nullptr;
}

Gather gather_for(const Variable& from, const Variable& to, Fit fit) {
    const auto partners = paired_dimensions(from, to, fit);
    const Shape strides = strides_of(from.shape);
    Gather gather{std::vector<Shape>(to.shape.size())};
    for (std::size_t one = 0; one < partners.size(); ++one) {
        Shape* offsets = &gather.levels;
        if (const auto other = partners[one]) {
            offsets = &(gather.offsets[*other] = indices_along(from, one, to, *other, fit));
        } else if (const Field* given = from.coordinate_along(one);
                   from.shape[one] > 1 && fit != Fit::nearby && from.axis(one) == Axis::level &&
                   is_usable(given) && single_level(to) != nullptr) {
            gather.levels = paired_indices(*given, *single_level(to), fit);
        } else if (from.shape[one] > 1) {
            const bool level = from.axis(one) == Axis::level || from.dimensions.empty();
            require_shapes(fit == Fit::nearby && level && gather.levels.size() == 1, from, to);
            gather.levels = counting(from.shape[one]);
        } else {
            continue;
        }
        for_each(*offsets, [&](std::size_t& index) { index *= strides[one]; });
    }
    for (std::size_t other = 0; other < to.shape.size(); ++other) {
        require_shapes(!gather.offsets[other].empty() || to.shape[other] == 1 || fit != Fit::whole,
                       from, to);
        gather.offsets[other].resize(to.shape[other]);
    }
    return gather;
}

/// A curvilinear grid or a mesh has no coordinate to sort by, so its points must agree as they are.
void check_positions(const Variable& from, const Variable& to, const Gather& gather, Axis kind) {
    const Field* given = from.coordinate(kind);
    const Field* wanted = to.coordinate(kind);
    const auto is_axis = [kind](const Variable& variable) {
        const auto dimension = variable.dimension_of(kind);
        return dimension && variable.coordinate_along(*dimension) == variable.coordinate(kind);
    };
    if (given == nullptr || wanted == nullptr || given->values.size() == 1 ||
        (is_axis(from) && is_axis(to)) ||
        (given->values == wanted->values && gather.keeps_order(to.shape))) {
        return;
    }
    const Values found = gather.of(spread(*given, from), to.size());
    const Values needed = spread(*wanted, to);
    double extent = 0;
    for (const double value : wanted->values) {
        extent = std::fmax(extent, std::abs(std::remainder(value - wanted->values[0], 360)));
    }
    const double tolerance = 1e-4 + 0.02 * extent / std::sqrt(wanted->values.size());
    // Ocean models leave 0 or -1 in the blocks that are all land.
    const auto unset = [](double value) { return value == 0 || value == -1; };
    for (std::size_t entry = 0; entry < needed.size(); ++entry) {
        if (std::abs(std::remainder(found[entry] - needed[entry], 360)) > tolerance &&
            !unset(found[entry]) && !unset(needed[entry])) {
            reject("its coordinate '{}' is {:g} at {}, where the state's is {:g}; put it "
                   "on the state's grid, in the same order",
                   given->about.name, found[entry], Dataset{{to}}.place_of(entry), needed[entry]);
        }
    }
}

} // namespace

Values matched(Field from, const Variable& to, Fit fit) {
    if ((from.about.dimensions.empty() || to.dimensions.empty()) &&
        squeezed(from.about.shape) == squeezed(to.shape)) {
        return std::move(from.values);
    }
    const Gather gather = gather_for(from.about, to, fit);
    if (fit == Fit::whole && single_level(from.about) && single_level(to)) {
        paired_indices(*single_level(from.about), *single_level(to), fit); // Throws if they differ.
    }
    if (fit != Fit::nearby) {
        check_positions(from.about, to, gather, Axis::latitude);
        check_positions(from.about, to, gather, Axis::longitude);
    }
    return from.values.size() == to.size() && gather.keeps_order(to.shape)
               ? std::move(from.values)
               : gather.of(from.values, to.size());
}

} // namespace wingbeat::fields
