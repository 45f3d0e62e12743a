#include "cli/plot/section.hpp"

#include <fmt/ranges.h>

namespace wingbeat::cli {
namespace {

/// A plain array's axis this short counts variables, and is no direction in space.
constexpr std::size_t most_stacked = 4;

/// A cut through a variable: the dimensions that are drawn, x first, and where it lies in all.
struct Cut {
    const Variable& variable;
    Shape drawn{};
    Shape index{};

    [[nodiscard]] std::size_t length(std::size_t which) const {
        return which < drawn.size() ? variable.shape[drawn[which]] : 1;
    }

    /// value(offset) at each drawn point, for an array of these strides.
    template <class Value> arma::mat gather(const Shape& strides, Value value) const {
        const std::size_t first =
            std::inner_product(index.begin(), index.end(), strides.begin(), std::size_t{0});
        Shape steps(2);
        for (std::size_t which = 0; which < drawn.size(); ++which) {
            steps[1 - which] = strides[drawn[which]];
        }
        arma::mat values(length(0), length(1));
        double* next = values.memptr();
        for_each_offset({length(1), length(0)}, steps,
                        [&](std::size_t offset) { *next++ = value(first + offset); });
        return values;
    }
};

/// Those along which longitude and latitude vary. None unless both do.
Shape map_dimensions(const Variable& variable) {
    Shape found;
    for (const Axis kind : {Axis::longitude, Axis::latitude}) {
        const Field* coordinate = variable.coordinate(kind);
        if (coordinate == nullptr || coordinate->values.size() < 2) {
            return {};
        }
        const Shape strides = strides_in(coordinate->about, variable);
        for (std::size_t axis = strides.size(); axis-- > 0;) {
            if (strides[axis] > 0 && variable.shape[axis] > 1 && !contains(found, axis)) {
                found.push_back(axis);
            }
        }
    }
    return found.size() <= 2 ? found : Shape();
}

/// The last two long ones, with a level as y.
Shape last_dimensions(const Variable& variable) {
    Shape found;
    for (std::size_t axis = variable.shape.size(); axis-- > 0 && found.size() < 2;) {
        const bool may_be_stacked = !found.empty() && variable.dimensions.empty();
        if (variable.shape[axis] > (may_be_stacked ? most_stacked : 1)) {
            found.push_back(axis);
        }
    }
    if (found.size() == 2 && !variable.dimensions.empty() &&
        variable.axis(found[0]) == Axis::level) {
        std::swap(found[0], found[1]);
    }
    return found;
}

/// Moves the cut along the dimensions that are not drawn.
void move_to_largest(Cut& cut, const Weight& share) {
    const Shape strides = strides_of(cut.variable.shape);
    Shape others = cut.variable.shape;
    for (const std::size_t axis : cut.drawn) {
        others[axis] = 1;
    }
    std::pair<double, std::size_t> best{-1, 0};
    for_each_offset(others, strides, [&](std::size_t first) {
        const arma::mat shares =
            cut.gather(strides, [&](std::size_t offset) { return share(first + offset); });
        best = arma::accu(shares) > best.first ? std::pair(arma::accu(shares), first) : best;
    });
    for (std::size_t axis = 0; axis < strides.size(); ++axis) {
        cut.index[axis] = best.second / strides[axis] % cut.variable.shape[axis];
    }
}

std::string dimension_name(const Variable& variable, std::size_t axis) {
    return variable.dimensions.empty() ? fmt::format("axis {}", axis) : variable.dimensions[axis];
}

std::string place_of(const Cut& cut) {
    Names places;
    for (std::size_t axis = 0; axis < cut.index.size(); ++axis) {
        const Field* along = cut.variable.coordinate_along(axis);
        const bool level = along != nullptr && along->about.measures == Axis::level;
        if ((cut.variable.shape[axis] == 1 && !level) || contains(cut.drawn, axis)) {
            continue;
        }
        // A time's units are too long for a title.
        const bool valued = along != nullptr && along->about.measures != Axis::time;
        const std::size_t at = cut.index[axis];
        const std::string units = valued && along->about.units != "1" ? along->about.units : "";
        places.emplace_back(trimmed(
            valued ? fmt::format("{} {:g} {}", along->about.short_name(), along->values[at], units)
                   : fmt::format("{} index {}", dimension_name(cut.variable, axis), at)));
    }
    return fmt::format("{}{}", places.empty() ? "" : " at ", fmt::join(places, ", "));
}

/// Keeps a region in one piece, whether it crosses the date line or the prime meridian.
arma::mat in_one_piece(const arma::mat& longitudes) {
    arma::mat best = longitudes;
    for (const double west : {-180.0, 0.0}) {
        const arma::mat moved = east_from(west, longitudes);
        if (moved.max() - moved.min() < 0.95 * (best.max() - best.min())) {
            best = moved;
        }
    }
    return best;
}

PlotAxis axis_from(const Cut& cut, const Field& coordinate) {
    const Variable& about = coordinate.about;
    const arma::mat places = cut.gather(strides_in(about, cut.variable),
                                        [&](std::size_t at) { return coordinate.values[at]; });
    if (about.measures == Axis::longitude) {
        return {"longitude", "degrees east", in_one_piece(places), false, about.measures};
    }
    if (about.measures == Axis::latitude) {
        return {"latitude", "degrees north", places, false, about.measures};
    }
    const bool down =
        is_like(about.attribute("positive"), "down") || is_like(about.units, "*pa *bar");
    return {about.short_name(), about.units, places, down, about.measures};
}

PlotAxis axis_along(const Cut& cut, std::size_t which) {
    if (cut.drawn.empty()) {
        return {.label = "index", .places = arma::zeros(1, 1)};
    }
    const std::size_t axis = cut.drawn[which];
    const Field* along = cut.variable.coordinate_along(axis);
    if (along != nullptr && arma::vec(along->values).is_finite()) {
        return axis_from(cut, *along);
    }
    Shape strides(cut.index.size());
    strides[axis] = 1;
    return {.label = dimension_name(cut.variable, axis),
            .units = "index",
            .places = cut.gather(strides, [](std::size_t at) { return static_cast<double>(at); })};
}

Cut cut_through(const Variable& variable) {
    const Shape map = map_dimensions(variable);
    return {variable, map.empty() ? last_dimensions(variable) : map, Shape(variable.shape.size())};
}

Section section_at(const Cut& cut, std::size_t first_entry) {
    const Variable& variable = cut.variable;
    Section section{&variable, place_of(cut)};
    section.entries = arma::conv_to<arma::umat>::from(
        cut.gather(strides_of(variable.shape),
                   [&](std::size_t offset) { return static_cast<double>(first_entry + offset); }));
    for (std::size_t axis = 0; axis < cut.index.size(); ++axis) {
        const Field* along = variable.coordinate_along(axis);
        if (along != nullptr && along->about.measures == Axis::level) {
            section.level = along->values[cut.index[axis]];
        }
    }
    if (map_dimensions(variable).empty()) {
        section.x = axis_along(cut, 0);
        section.y = cut.drawn.size() == 2 ? axis_along(cut, 1) : PlotAxis();
    } else {
        section.x = axis_from(cut, *variable.coordinate(Axis::longitude));
        section.y = axis_from(cut, *variable.coordinate(Axis::latitude));
    }
    return section;
}

} // namespace

Section largest_section(const Dataset& state, const Weight& share) {
    arma::vec totals(state.variables.size());
    for (std::size_t index = 0, entry = 0; index < totals.n_elem; ++index) {
        for (const std::size_t end = entry + state.variables[index].size(); entry < end; ++entry) {
            totals[index] += share(entry);
        }
    }
    const std::size_t first = state.offset_of(totals.index_max());
    Cut cut = cut_through(state.variables[totals.index_max()]);
    move_to_largest(cut, [&](std::size_t offset) { return share(first + offset); });
    return section_at(cut, first);
}

Section section_near(const Dataset& state, std::size_t variable, double level) {
    Cut cut = cut_through(state.variables[variable]);
    if (const auto axis = cut.variable.dimension_of(Axis::level)) {
        const Field* along = cut.variable.coordinate_along(*axis);
        cut.index[*axis] = along != nullptr && std::isfinite(level)
                               ? arma::abs(arma::vec(along->values) - level).index_min()
                               : cut.variable.shape[*axis] / 2;
    }
    return section_at(cut, state.offset_of(variable));
}

} // namespace wingbeat::cli
