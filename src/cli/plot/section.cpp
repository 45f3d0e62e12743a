#include "cli/plot/section.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <numeric>

namespace wingbeat::cli {
namespace {

/// A plain array's axis this short counts variables, and is no direction in space.
constexpr std::size_t most_stacked = 4;

/// In C order, of each of the variable's dimensions within `array`; 0 for one that it lacks.
fields::Shape strides_in(const fields::Variable& array, const fields::Variable& variable) {
    fields::Shape strides(variable.shape.size());
    std::size_t stride = 1;
    for (std::size_t axis = array.shape.size(); axis-- > 0; stride *= array.shape[axis]) {
        const auto place =
            &array == &variable
                ? axis
                : static_cast<std::size_t>(
                      std::ranges::find(variable.dimensions, array.dimensions[axis]) -
                      variable.dimensions.begin());
        if (place < strides.size()) {
            strides[place] = stride;
        }
    }
    return strides;
}

/// A cut through a variable: the dimensions that are drawn, x first, and where it lies in all.
struct Cut {
    const fields::Variable& variable;
    fields::Shape drawn{};
    fields::Shape index{};

    [[nodiscard]] std::size_t length(std::size_t which) const {
        return which < drawn.size() ? variable.shape[drawn[which]] : 1;
    }

    /// value(offset) at each drawn point, for an array of these strides.
    template <class Value> arma::mat gather(const fields::Shape& strides, Value value) const {
        const std::size_t first =
            std::inner_product(index.begin(), index.end(), strides.begin(), std::size_t{0});
        fields::Shape steps(2);
        for (std::size_t which = 0; which < drawn.size(); ++which) {
            steps[1 - which] = strides[drawn[which]];
        }
        arma::mat values(length(0), length(1));
        double* next = values.memptr();
        fields::for_each_offset({length(1), length(0)}, steps,
                                [&](std::size_t offset) { *next++ = value(first + offset); });
        return values;
    }
};

/// Those along which longitude and latitude vary. None unless both do.
fields::Shape map_dimensions(const fields::Variable& variable) {
    fields::Shape found;
    for (const fields::Axis kind : {fields::Axis::longitude, fields::Axis::latitude}) {
        const fields::Field* coordinate = variable.coordinate(kind);
        if (coordinate == nullptr || coordinate->values.size() < 2) {
            return {};
        }
        const fields::Shape strides = strides_in(coordinate->about, variable);
        for (std::size_t axis = strides.size(); axis-- > 0;) {
            if (strides[axis] > 0 && variable.shape[axis] > 1 &&
                std::ranges::count(found, axis) == 0) {
                found.push_back(axis);
            }
        }
    }
    return found.size() <= 2 ? found : fields::Shape();
}

/// The last two long ones, with a level as y.
fields::Shape last_dimensions(const fields::Variable& variable) {
    fields::Shape found;
    for (std::size_t axis = variable.shape.size(); axis-- > 0 && found.size() < 2;) {
        const bool may_be_stacked = !found.empty() && variable.dimensions.empty();
        if (variable.shape[axis] > (may_be_stacked ? most_stacked : 1)) {
            found.push_back(axis);
        }
    }
    if (found.size() == 2 && !variable.dimensions.empty() &&
        variable.axis(found[0]) == fields::Axis::level) {
        std::swap(found[0], found[1]);
    }
    return found;
}

/// Moves the cut along the dimensions that are not drawn.
void move_to_largest(Cut& cut, const Weight& share) {
    const fields::Shape strides = strides_in(cut.variable, cut.variable);
    fields::Shape others = cut.variable.shape;
    for (const std::size_t axis : cut.drawn) {
        others[axis] = 1;
    }
    std::pair<double, std::size_t> best{-1, 0};
    fields::for_each_offset(others, strides, [&](std::size_t first) {
        const arma::mat shares =
            cut.gather(strides, [&](std::size_t offset) { return share(first + offset); });
        best = std::max(best, {arma::accu(shares), first},
                        [](const auto& one, const auto& other) { return one.first < other.first; });
    });
    for (std::size_t axis = 0; axis < strides.size(); ++axis) {
        cut.index[axis] = best.second / strides[axis] % cut.variable.shape[axis];
    }
}

std::string dimension_name(const fields::Variable& variable, std::size_t axis) {
    return variable.dimensions.empty() ? fmt::format("axis {}", axis) : variable.dimensions[axis];
}

const fields::Field* own_coordinate(const fields::Variable& variable, std::size_t axis) {
    return variable.dimensions.empty() ? nullptr : variable.coordinate_along(axis);
}

std::string place_of(const Cut& cut) {
    fields::Names places;
    for (std::size_t axis = 0; axis < cut.index.size(); ++axis) {
        const fields::Field* along = own_coordinate(cut.variable, axis);
        const bool level = along != nullptr && along->about.measures == fields::Axis::level;
        if ((cut.variable.shape[axis] == 1 && !level) || std::ranges::count(cut.drawn, axis) > 0) {
            continue;
        }
        // A time's units are too long for a title.
        const bool valued = along != nullptr && along->about.measures != fields::Axis::time;
        const std::string units = valued && along->about.units != "1" ? along->about.units : "";
        places.push_back(
            valued
                ? fmt::format("{} {:g}{}{}", along->about.short_name(),
                              along->values[cut.index[axis]], units.empty() ? "" : " ", units)
                : fmt::format("{} index {}", dimension_name(cut.variable, axis), cut.index[axis]));
    }
    return fmt::format("{}{}", places.empty() ? "" : " at ", fmt::join(places, ", "));
}

/// Keeps a region in one piece, whether it crosses the date line or the prime meridian.
arma::mat in_one_piece(const arma::mat& longitudes) {
    arma::mat best = longitudes;
    for (const double west : {-180.0, 0.0}) {
        const arma::mat moved = longitudes - 360 * arma::floor((longitudes - west) / 360);
        if (moved.max() - moved.min() < 0.95 * (best.max() - best.min())) {
            best = moved;
        }
    }
    return best;
}

Section::Axis axis_from(const Cut& cut, const fields::Field& coordinate) {
    const fields::Variable& about = coordinate.about;
    const bool longitude = about.measures == fields::Axis::longitude;
    const bool degrees = longitude || about.measures == fields::Axis::latitude;
    const arma::mat places = cut.gather(strides_in(about, cut.variable), [&](std::size_t offset) {
        return coordinate.values[offset];
    });
    return {!degrees    ? about.short_name()
            : longitude ? "longitude"
                        : "latitude",
            !degrees    ? about.units
            : longitude ? "degrees east"
                        : "degrees north",
            longitude ? in_one_piece(places) : places,
            fields::lower_case(about.attribute("positive")) == "down" ||
                about.units.ends_with("Pa") || about.units.ends_with("bar"),
            about.measures};
}

Section::Axis axis_along(const Cut& cut, std::size_t which) {
    if (cut.drawn.empty()) {
        return {.label = "index", .places = arma::zeros(1, 1)};
    }
    const std::size_t axis = cut.drawn[which];
    const fields::Field* along = own_coordinate(cut.variable, axis);
    if (along != nullptr && arma::vec(along->values).is_finite()) {
        return axis_from(cut, *along);
    }
    fields::Shape strides(cut.index.size());
    strides[axis] = 1;
    return {.label = dimension_name(cut.variable, axis),
            .units = "index",
            .places = cut.gather(strides, [](std::size_t at) { return static_cast<double>(at); })};
}

Cut cut_through(const fields::Variable& variable) {
    const fields::Shape map = map_dimensions(variable);
    return {variable, map.empty() ? last_dimensions(variable) : map,
            fields::Shape(variable.shape.size())};
}

Section section_at(const Cut& cut, std::size_t first_entry) {
    const fields::Variable& variable = cut.variable;
    Section section{&variable, place_of(cut)};
    section.entries = arma::conv_to<arma::umat>::from(
        cut.gather(strides_in(variable, variable),
                   [&](std::size_t offset) { return static_cast<double>(first_entry + offset); }));
    for (std::size_t axis = 0; axis < cut.index.size(); ++axis) {
        const fields::Field* along = own_coordinate(variable, axis);
        if (along != nullptr && along->about.measures == fields::Axis::level) {
            section.level = along->values[cut.index[axis]];
        }
    }
    if (map_dimensions(variable).empty()) {
        section.x = axis_along(cut, 0);
        section.y = cut.drawn.size() == 2 ? axis_along(cut, 1) : Section::Axis();
    } else {
        section.x = axis_from(cut, *variable.coordinate(fields::Axis::longitude));
        section.y = axis_from(cut, *variable.coordinate(fields::Axis::latitude));
    }
    return section;
}

} // namespace

Section largest_section(const fields::Dataset& state, const Weight& share) {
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

Section section_near(const fields::Dataset& state, std::size_t variable, double level) {
    Cut cut = cut_through(state.variables[variable]);
    if (const auto axis = cut.variable.dimension_of(fields::Axis::level)) {
        const fields::Field* along = own_coordinate(cut.variable, *axis);
        cut.index[*axis] = along != nullptr && std::isfinite(level)
                               ? arma::abs(arma::vec(along->values) - level).index_min()
                               : cut.variable.shape[*axis] / 2;
    }
    return section_at(cut, state.offset_of(variable));
}

} // namespace wingbeat::cli
