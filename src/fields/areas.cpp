// The areas of cells, on each kind of grid that tells them.
#include "fields/matching.hpp"
#include "fields/sphere.hpp"
#include "fields/units.hpp"
#include "wingbeat/support/require.hpp"

#include <armadillo>
#include <numbers>

namespace wingbeat::fields {
namespace {

constexpr double degree = std::numbers::pi / 180;

/// From one angle to another, the short way round.
double turn(double from, double to) { return std::remainder(to - from, 360); }

double cosine_of(double latitude) {
    return std::abs(latitude) > 89.9999 ? 0 : std::cos(std::abs(latitude) * degree);
}

/// The mean step from each point of an axis to its neighbours. Those of its ends may be `others`.
Values spacings(const Values& at, const Values& others = {}) {
    const auto beyond = [&](double end, double direction) {
        double nearest = HUGE_VAL;
        for (const double other : others) {
            const double step = direction * turn(end, other);
            nearest = step > 1e-4 ? std::min(nearest, step) : nearest;
        }
        return nearest;
    };
    const double direction = at.size() > 1 && turn(at[0], at[1]) < 0 ? -1 : 1;
    Values steps;
    for (std::size_t point = 0; point < at.size(); ++point) {
        const double back =
            point > 0 ? std::abs(turn(at[point - 1], at[point])) : beyond(at[0], -direction);
        const double ahead = point + 1 < at.size() ? std::abs(turn(at[point], at[point + 1]))
                                                   : beyond(at[point], direction);
        const double step = std::isinf(back + ahead) ? std::min(back, ahead) : (back + ahead) / 2;
        steps.push_back(std::isinf(step) ? 1 : step);
    }
    return steps;
}

/// In degrees, for each entry. Bounds count where they tell something else than the spacing does.
arma::vec widths(const State& state, const Variable& variable, Axis kind) {
    Field axis = *variable.coordinate(kind);
    Values others;
    for (const Variable* tile : tiles_of(state, variable)) {
        if (const Field* own = tile->coordinate(kind); own != nullptr && tile != &variable) {
            others.insert(others.end(), own->values.begin(), own->values.end());
        }
    }
    const Values at = std::exchange(axis.values, spacings(axis.values, others));
    const Values bounds =
        state.field(axis.about.attribute("bounds"), variable).value_or(Field()).values;
    Values given;
    bool differ = false;
    for (std::size_t point = 0; point < at.size() && bounds.size() == 2 * at.size(); ++point) {
        const double width = std::abs(bounds[2 * point + 1] - bounds[2 * point]);
        given.push_back(width > 180 && at.size() > 1 ? 360 - width : width);
        differ |= point > 0 && point + 1 < at.size()
                      ? std::abs(given.back() / axis.values[point] - 1) > 0.02
                      : at.size() == 2;
    }
    axis.values = differ ? given : axis.values;
    return spread(axis, variable);
}

/// The area that the steps along the last two dimensions span on the unit sphere.
Values curvilinear_areas(const Positions& grid) {
    const Shape shape = squeezed(grid.columns.shape);
    const std::size_t columns = shape.back();
    const std::size_t rows = shape[shape.size() - 2];
    const auto position = [&](std::size_t point) {
        const double north = grid.latitudes[point] * degree;
        const double east = grid.longitudes[point] * degree;
        return arma::vec3{std::cos(north) * std::cos(east), std::cos(north) * std::sin(east),
                          std::sin(north)};
    };
    const auto step = [&](std::size_t point, std::size_t length, std::size_t stride) -> arma::vec3 {
        const std::size_t index = point / stride % length;
        const std::size_t back = index > 0 ? 1 : 0;
        const std::size_t ahead = index + 1 < length ? 1 : 0;
        return (position(point + ahead * stride) - position(point - back * stride)) /
               static_cast<double>(back + ahead);
    };
    Values areas;
    for (std::size_t point = 0; point < grid.latitudes.size(); ++point) {
        areas.push_back(
            arma::norm(arma::cross(step(point, rows, columns), step(point, columns, 1))));
    }
    return areas;
}

/// For points in rows of one latitude, evenly spaced in each, as on a reduced grid. Else empty.
Values areas_by_rows(const Positions& grid) {
    std::map<double, Values> rows;
    for (std::size_t point = 0; point < grid.latitudes.size(); ++point) {
        if (!std::isfinite(grid.latitudes[point] + grid.longitudes[point])) {
            return {};
        }
        rows[grid.latitudes[point]].push_back(grid.longitudes[point]);
    }
    Values latitudes;
    std::ranges::transform(rows, std::back_inserter(latitudes),
                           [](auto& row) { return row.first; });
    const Values heights = spacings(latitudes);
    auto height = heights.begin();
    for (auto& [latitude, row] : rows) {
        // The widest gap may be the one outside a regional grid.
        const arma::vec east = arma::sort(arma::vec(row));
        const arma::vec gaps = arma::sort(arma::diff(arma::join_cols(east, east.head(1) + 360)));
        if (cosine_of(latitude) > 0 && grid.latitudes.size() > 1 &&
            (row.size() < 2 || !(gaps(gaps.n_elem - 2) < 1.02 * gaps(0)))) {
            return {};
        }
        row = {cosine_of(latitude) * *height++ * gaps(0)};
    }
    Values areas = grid.latitudes;
    std::ranges::for_each(areas, [&](double& value) { value = rows[value][0]; });
    return areas;
}

/// Those that the variable names, or else those that are marked as such or, if `by_name`, so
/// called.
std::optional<Field> stored_areas(const State& state, const Variable& variable, bool by_name) {
    if (auto declared = state.field(variable.term("cell_measures", "area"), variable)) {
        return declared;
    }
    Names names;
    Names stems;
    for (const Variable& other : state.catalogue()) {
        const bool is_area =
            other.attribute("standard_name") == "cell_area" ||
            (by_name && is_like(other.short_name(), "area areacell* cell_area grid_area [tu]area"));
        if (is_area && std::ranges::count(stems, other.file) == 0 && !other.dimensions.empty() &&
            std::ranges::all_of(other.dimensions,
                                [&](auto& name) { return variable.place_of(name).has_value(); })) {
            names.push_back(other.name);
            stems.push_back(other.file);
        }
    }
    const std::optional<std::size_t> own = tile_among(stems, variable.file);
    return own ? state.field(names[*own]) : std::nullopt;
}

bool has_latitude_axis(const Variable& variable) {
    const Field* latitude = variable.coordinate(Axis::latitude);
    const Field* longitude = variable.coordinate(Axis::longitude);
    return latitude != nullptr && latitude->about.shape.size() <= 1 &&
           (latitude->values.size() == 1 ||
            (longitude != nullptr
                 ? longitude->about.dimensions != latitude->about.dimensions
                 : std::ranges::is_sorted(latitude->values, std::less_equal()) ||
                       std::ranges::is_sorted(latitude->values, std::greater_equal())));
}

Values cosines(const State& state, const Variable& variable, Remarks& remarks) {
    const Field* latitude = variable.coordinate(Axis::latitude);
    internal::require(latitude != nullptr, "{} gives no latitude for '{}'{}; use --weights",
                      state.name(), variable.name,
                      variable.spectral() ? ", which is spectral" : "");
    if (is_unset(latitude->about.units)) {
        remarks.warn(fmt::format("'{0}' does not give its units, and is taken for the latitude in "
                                 "degrees; --units {0}=degrees_north settles that",
                                 latitude->about.short_name()));
    }
    Values values = spread(*latitude, variable);
    const bool perturbed =
        std::ranges::count(state.data().variables, variable.name, &Variable::name) > 0;
    const std::size_t first = perturbed ? state.range_of(variable.name).first : 0;
    for (std::size_t entry = 0; entry < values.size(); ++entry) {
        const bool missing = perturbed && state.missing(first + entry);
        if (!missing && !(std::abs(values[entry]) < 90.0001)) {
            internal::reject("the latitude at {} is {}", Dataset{{variable}}.place_of(entry),
                             values[entry]);
        }
        values[entry] = missing ? 0 : cosine_of(values[entry]);
    }
    return values;
}

} // namespace

Areas cell_areas(const State& state, const Variable& variable, Remarks& remarks) {
    internal::require(
        !variable.spectral(),
        "'{}' holds spectral coefficients, which have no areas; put it on a grid first",
        variable.name);
    const auto from = [&](Field stored) {
        const double unit = conversion(stored.about.units, "m2").value_or(Conversion{}).scale;
        const bool tiled = !variable.file.empty(); // Each file may have a unit of its own.
        std::ranges::for_each(stored.values, [&](double& area) { area *= tiled ? unit : 1; });
        return Areas{spread(stored, variable), "areas from " + stored.about.name};
    };
    if (const auto stored = stored_areas(state, variable, false)) {
        return from(*stored);
    }
    const Field* latitude = variable.coordinate(Axis::latitude);
    if (has_latitude_axis(variable)) {
        arma::vec areas =
            arma::vec(cosines(state, variable, remarks)) % widths(state, variable, Axis::latitude);
        if (const Field* longitude = variable.coordinate(Axis::longitude);
            longitude && longitude->about.shape.size() == 1) {
            areas %= widths(state, variable, Axis::longitude);
        }
        return {{areas.begin(), areas.end()}, "areas from " + latitude->about.name};
    }
    const std::optional<Positions> grid = positions_of(variable);
    if (grid && squeezed(grid->columns.shape).size() > 1) {
        return {spread({grid->columns, curvilinear_areas(*grid)}, variable),
                "areas from the curvilinear grid"};
    }
    if (const auto stored = stored_areas(state, variable, true)) {
        remarks.warn(has_units_of(stored->about.units, "m2")
                         ? ""
                         : fmt::format("'{0}' is taken for the cells' areas by its name alone; "
                                       "--weights FILE:{0} settles that",
                                       stored->about.short_name()));
        return from(*stored);
    }
    if (const Values rows = grid ? areas_by_rows(*grid) : Values(); grid && !rows.empty()) {
        return {spread({grid->columns, rows}, variable), "areas from the rows of the reduced grid"};
    }
    const bool tiled = tiles_of(state, variable).size() > 1;
    internal::require(
        latitude == nullptr && !tiled && !variable.attributes.contains("mesh") &&
            std::ranges::none_of(variable.dimensions,
                                 [](auto& name) {
                                     return is_like(name,
                                                    "*cell* *col *nod[e2]* *point* values *edges "
                                                    "*elem* *face *faces *tile* nf rgrid");
                                 }),
        "'{}' lies on {} whose cells' areas are not known; give them by --weights FILE:area",
        variable.name, tiled ? "tiles" : "a mesh");
    remarks.warn("the state has no latitudes, so all cells are taken to be of equal area; "
                 "--weights FILE:area gives their areas");
    return {Values(variable.size(), 1), "equal areas"};
}

Values area_weights(const State& state, const Variable& variable, Remarks& remarks) {
    if (has_latitude_axis(variable) || variable.coordinate(Axis::latitude) == nullptr) {
        return cosines(state, variable, remarks);
    }
    double wanted = 0;
    double found = 0;
    arma::vec own;
    for (const Variable* tile : tiles_of(state, variable)) {
        const arma::vec plain(cosines(state, *tile, remarks));
        arma::vec areas(cell_areas(state, *tile, remarks).values);
        areas.replace(arma::datum::nan, 0);
        wanted += arma::accu(plain);
        found += arma::accu(areas(arma::find(plain)));
        own = tile == &variable ? areas : own;
    }
    internal::require(own.min() >= 0 && found > 0 && std::isfinite(found),
                      "the areas of '{}' must be positive and finite", variable.name);
    own *= wanted / found;
    return {own.begin(), own.end()};
}

} // namespace wingbeat::fields
