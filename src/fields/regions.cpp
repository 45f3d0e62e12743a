// Where a perturbation may start, and where its growth counts.
#include "fields/matching.hpp"
#include "fields/request.hpp"
#include "fields/units.hpp"

namespace wingbeat::fields {
namespace {

/// The slack is for coordinates in single precision.
bool holds(const Range& range, double value, bool longitude) {
    const auto& [name, from, to] = range;
    const double slack = 1e-6 * std::abs(value);
    if (longitude) {
        return !(to - from < 360) ||
               degrees_east_of(from - slack, value) <= degrees_east_of(from, to) + 2 * slack;
    }
    return value >= std::min(from, to) - slack && value <= std::max(from, to) + slack;
}

/// A coordinate by its name or its kind, or else the indices along a dimension.
std::optional<Field> coordinate_named(const std::string& name, const Variable& variable) {
    static const std::map<std::string, Axis> kinds{
        {"lat", Axis::latitude},        {"latitude", Axis::latitude}, {"lon", Axis::longitude},
        {"longitude", Axis::longitude}, {"lev", Axis::level},         {"level", Axis::level}};
    if (kinds.contains(name) && variable.coordinate(kinds.at(name)) != nullptr) {
        return *variable.coordinate(kinds.at(name));
    }
    for (const auto& coordinate : variable.coordinates) {
        if (coordinate->about.short_name() == name) {
            return *coordinate;
        }
    }
    for (std::size_t axis = 0; axis < variable.shape.size(); ++axis) {
        // Degrees are never taken for indices.
        if (variable.dimensions[axis] == name && variable.axis(axis) != Axis::latitude &&
            variable.axis(axis) != Axis::longitude) {
            return Field{{.shape = {variable.shape[axis]}, .dimensions = {name}},
                         counting<double>(variable.shape[axis])};
        }
    }
    return {};
}

/// A plain array's dimensions are known by their numbers.
Variables with_dimension_names(Variables variables) {
    for (Variable& variable : variables) {
        while (variable.dimensions.size() < variable.shape.size()) {
            variable.dimensions.push_back(std::to_string(variable.dimensions.size()));
        }
    }
    return variables;
}

/// Levels count in the units of the variable that has most. Levels of another kind lie outside.
arma::vec mask_along(const std::string& name, const Region& region, const Dataset& data) {
    const Variables variables = with_dimension_names(data.variables);
    auto coordinates = mapped(variables, [&](auto& one) { return coordinate_named(name, one); });
    const std::optional<Field> main =
        std::ranges::max(coordinates, {}, [](auto& one) { return one ? one->values.size() : 0; });
    require(main.has_value(), "the state has no coordinate '{}'; '{}' has the dimensions {}{}",
            name, variables[0].name, listed(variables[0].dimensions),
            variables[0].spectral() ? ", and is spectral" : "");
    const std::string& units = main->about.units;
    arma::vec mask(data.values.size());
    arma::running_stat<double> seen;
    for (std::size_t index = 0; index < variables.size(); ++index) {
        std::optional<Field>& inside = coordinates[index];
        const auto change = !inside || inside->about.measures != Axis::level ? Conversion{}
                            : is_unset(units) == is_unset(inside->about.units)
                                ? conversion(inside->about.units, units)
                                : std::nullopt;
        if (!inside || !change) {
            continue;
        }
        const bool longitude = inside->about.measures == Axis::longitude;
        for (double& value : inside->values) {
            value = (*change)(value);
            if (std::isfinite(value)) {
                seen(value);
            }
            value = any_of(region, [&](const Range& range) {
                return range.coordinate == name && holds(range, value, longitude);
            });
        }
        std::ranges::copy(spread(*inside, variables[index]), mask.begin() + data.offset_of(index));
    }
    require(arma::any(mask), "no point lies in that range of {}, which runs from {:g} to {:g} {}",
            name, seen.min(), seen.max(), units);
    return mask;
}

} // namespace

arma::vec mask_of(const State& state, const Region& region) {
    arma::vec mask(state.size(), arma::fill::ones);
    for (const Range& range : region) {
        mask %= mask_along(range.coordinate, region, state.data());
    }
    return mask;
}

} // namespace wingbeat::fields
