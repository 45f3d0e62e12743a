#include "cli/plot_section.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <numeric>

namespace wingbeat::cli {
namespace {

/// A plain array's axis this short counts variables, and is no direction in space.
constexpr std::size_t most_stacked = 4;

std::string with_units(const std::string& name, const std::string& units) {
    return units.empty() ? name : fmt::format("{} ({})", name, units);
}

/// In C order, of each of the variable's dimensions within `array`; 0 for one that it lacks.
io::Shape strides_in(const io::Variable& array, const io::Variable& variable) {
    io::Shape strides(variable.shape.size());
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
    const io::Variable& variable;
    io::Shape drawn{};
    io::Shape index{};

    [[nodiscard]] std::size_t length(std::size_t which) const {
        return which < drawn.size() ? variable.shape[drawn[which]] : 1;
    }

    /// value(offset) at each drawn point, for an array of these strides.
    template <class Value> arma::mat gather(const io::Shape& strides, Value value) const {
        const std::size_t first =
            std::inner_product(index.begin(), index.end(), strides.begin(), std::size_t{0});
        io::Shape steps(2);
        for (std::size_t which = 0; which < drawn.size(); ++which) {
            steps[1 - which] = strides[drawn[which]];
        }
        arma::mat values(length(0), length(1));
        double* next = values.memptr();
        io::for_each_offset({length(1), length(0)}, steps,
                            [&](std::size_t offset) { *next++ = value(first + offset); });
        return values;
    }
};

/// Those along which longitude and latitude vary. None unless both do.
io::Shape map_dimensions(const io::Variable& variable) {
    io::Shape found;
    for (const io::Axis kind : {io::Axis::longitude, io::Axis::latitude}) {
        const io::Field* coordinate = variable.coordinate(kind);
        if (coordinate == nullptr || coordinate->values.size() < 2) {
            return {};
        }
        const io::Shape strides = strides_in(coordinate->about, variable);
        for (std::size_t axis = strides.size(); axis-- > 0;) {
            if (strides[axis] > 0 && variable.shape[axis] > 1 &&
                std::ranges::count(found, axis) == 0) {
                found.push_back(axis);
            }
        }
    }
    return found.size() <= 2 ? found : io::Shape();
}

/// The last two long ones, with a level as y.
io::Shape last_dimensions(const io::Variable& variable) {
    io::Shape found;
    for (std::size_t axis = variable.shape.size(); axis-- > 0 && found.size() < 2;) {
        const bool may_be_stacked = !found.empty() && variable.dimensions.empty();
        if (variable.shape[axis] > (may_be_stacked ? most_stacked : 1)) {
            found.push_back(axis);
        }
    }
    if (found.size() == 2 && !variable.dimensions.empty() &&
        variable.axis(found[0]) == io::Axis::level) {
        std::swap(found[0], found[1]);
    }
    return found;
}

/// Moves the cut along the dimensions that are not drawn.
template <class Share> void move_to_largest(Cut& cut, Share share) {
    const io::Shape strides = strides_in(cut.variable, cut.variable);
    io::Shape others = cut.variable.shape;
    for (const std::size_t axis : cut.drawn) {
        others[axis] = 1;
    }
    std::pair<double, std::size_t> best{-1, 0};
    io::for_each_offset(others, strides, [&](std::size_t first) {
        const arma::mat shares =
            cut.gather(strides, [&](std::size_t offset) { return share(first + offset); });
        best = std::max(best, {arma::accu(shares), first},
                        [](const auto& one, const auto& other) { return one.first < other.first; });
    });
    for (std::size_t axis = 0; axis < strides.size(); ++axis) {
        cut.index[axis] = best.second / strides[axis] % cut.variable.shape[axis];
    }
}

std::string dimension_name(const io::Variable& variable, std::size_t axis) {
    return variable.dimensions.empty() ? fmt::format("axis {}", axis) : variable.dimensions[axis];
}

const io::Field* own_coordinate(const io::Variable& variable, std::size_t axis) {
    return variable.dimensions.empty() ? nullptr : variable.coordinate_along(axis);
}

std::string place_of(const Cut& cut) {
    io::Names places;
    for (std::size_t axis = 0; axis < cut.index.size(); ++axis) {
        const io::Field* along = own_coordinate(cut.variable, axis);
        const bool level = along != nullptr && along->about.measures == io::Axis::level;
        if ((cut.variable.shape[axis] == 1 && !level) || std::ranges::count(cut.drawn, axis) > 0) {
            continue;
        }
        // A time's units are too long for a title.
        const bool valued = along != nullptr && along->about.measures != io::Axis::time;
        const std::string units = valued && along->about.units != "1" ? along->about.units : "";
        places.push_back(
            valued
                ? fmt::format("{} {:g}{}{}", along->about.short_name(),
                              along->values[cut.index[axis]], units.empty() ? "" : " ", units)
                : fmt::format("{} index {}", dimension_name(cut.variable, axis), cut.index[axis]));
    }
    return fmt::format("{}{}{}", cut.variable.name, places.empty() ? "" : " at ",
                       fmt::join(places, ", "));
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

Section::Axis axis_from(const Cut& cut, const io::Field& coordinate) {
    const io::Variable& about = coordinate.about;
    const bool longitude = about.measures == io::Axis::longitude;
    const bool degrees = longitude || about.measures == io::Axis::latitude;
    const arma::mat places = cut.gather(strides_in(about, cut.variable), [&](std::size_t offset) {
        return coordinate.values[offset];
    });
    return {.label = !degrees    ? with_units(about.short_name(), about.units)
                     : longitude ? "longitude (degrees east)"
                                 : "latitude (degrees north)",
            .places = longitude ? in_one_piece(places) : places,
            .downward = io::lower_case(about.attribute("positive")) == "down" ||
                        about.units.ends_with("Pa") || about.units.ends_with("bar"),
            .longitude = longitude};
}

Section::Axis axis_along(const Cut& cut, std::size_t which) {
    if (cut.drawn.empty()) {
        return {.label = "index", .places = arma::zeros(1, 1)};
    }
    const std::size_t axis = cut.drawn[which];
    const io::Field* along = own_coordinate(cut.variable, axis);
    if (along != nullptr && arma::vec(along->values).is_finite()) {
        return axis_from(cut, *along);
    }
    io::Shape strides(cut.index.size());
    strides[axis] = 1;
    return {.label = dimension_name(cut.variable, axis) + " (index)",
            .places = cut.gather(strides, [](std::size_t at) { return static_cast<double>(at); })};
}

} // namespace

Section largest_section(const io::Dataset& state, const arma::vec& increment,
                        const std::function<double(std::size_t)>& weight) {
    const auto share = [&](std::size_t entry) {
        return std::isfinite(increment[entry]) ? weight(entry) * std::pow(increment[entry], 2) : 0;
    };
    arma::vec totals(state.variables.size());
    for (std::size_t index = 0, entry = 0; index < totals.n_elem; ++index) {
        for (const std::size_t end = entry + state.variables[index].size(); entry < end; ++entry) {
            totals[index] += share(entry);
        }
    }
    const io::Variable& variable = state.variables[totals.index_max()];
    const std::size_t first = state.offset_of(totals.index_max());
    const io::Shape map = map_dimensions(variable);
    Cut cut{variable, map.empty() ? last_dimensions(variable) : map,
            io::Shape(variable.shape.size())};
    move_to_largest(cut, [&](std::size_t offset) { return share(first + offset); });

    Section section{.place = place_of(cut),
                    .quantity = variable.dimensions.empty()
                                    ? "increment"
                                    : with_units(variable.name, variable.units)};
    section.values = cut.gather(strides_in(variable, variable), [&](std::size_t offset) {
        return std::isnan(state.values[first + offset]) ? arma::datum::nan
                                                        : increment[first + offset];
    });
    if (!map.empty()) {
        section.x = axis_from(cut, *variable.coordinate(io::Axis::longitude));
        section.y = axis_from(cut, *variable.coordinate(io::Axis::latitude));
    } else {
        section.x = axis_along(cut, 0);
        section.y = cut.drawn.size() == 2 ? axis_along(cut, 1) : Section::Axis();
    }
    return section;
}

} // namespace wingbeat::cli
