// The areas of cells, on each kind of grid that tells them.
#include "fields/matching.hpp"
#include "fields/sphere.hpp"
#include "fields/units.hpp"

#include <armadillo>

namespace wingbeat::fields {
namespace {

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
        const Field* own = tile->coordinate(kind);
        append(others, own != nullptr && tile != &variable ? own->values : Values());
    }
    const Values at = std::exchange(axis.values, spacings(axis.values, others));
    const Values bounds = state.field(axis.about.attribute("bounds"), variable).values;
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
        return arma::vec3(unit_vector(grid.latitudes[point], grid.longitudes[point]).data());
    };
    const auto step = [&](std::size_t point, std::size_t length, std::size_t stride) -> arma::vec3 {
        const std::size_t index = point / stride % length;
        const std::size_t back = index > 0 ? 1 : 0;
        const std::size_t ahead = index + 1 < length ? 1 : 0;
        return (position(point + ahead * stride) - position(point - back * stride)) /
               static_cast<double>(back + ahead);
    };
    return mapped(counting(grid.latitudes.size()), [&](std::size_t point) {
        return arma::norm(arma::cross(step(point, rows, columns), step(point, columns, 1)));
    });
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
    const Values heights = spacings(mapped(rows, [](auto& row) { return row.first; }));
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
    return mapped(grid.latitudes, [&](double latitude) { return rows[latitude][0]; });
}

/// Those that the variable names, or else that are marked as such or, if `by_name`, so called.
Field stored_areas(const State& state, const Variable& variable, bool by_name) {
    if (Field declared = state.field(variable.term("cell_measures", "area"), variable)) {
        return declared;
    }
    Variables tiles;
    for (const Variable& other : state.catalogue()) {
        const bool is_area =
            other.standard_name() == "cell_area" ||
            (by_name && is_like(other.short_name(), "area areacell* cell_area grid_area [tu]area"));
        if (is_area && !contains(tiles, other.file, &Variable::file) && !other.dimensions.empty() &&
            all_of(other.dimensions, [&](auto& name) { return variable.has(name); })) {
            tiles.push_back(other);
        }
    }
    const auto own = tile_among(mapped(tiles, &Variable::file), variable.file);
    return state.field(own ? tiles[*own].name : "");
}

bool has_latitude_axis(const Variable& variable) {
    const Field* latitude = variable.coordinate(Axis::latitude);
    const Field* longitude = variable.coordinate(Axis::longitude);
    if (latitude == nullptr || latitude->about.shape.size() > 1) {
        return false;
    }
    const bool sorted = std::ranges::is_sorted(latitude->values, std::less_equal()) ||
                        std::ranges::is_sorted(latitude->values, std::greater_equal());
    return latitude->values.size() == 1 ||
           (longitude ? longitude->about.dimensions != latitude->about.dimensions : sorted);
}

Values cosines(const State& state, const Variable& variable, Remarks& remarks) {
    const Field* latitude = variable.coordinate(Axis::latitude);
    require(latitude != nullptr, "{} gives no latitude for '{}'{}; use --weights", state.name(),
            variable.name, variable.spectral() ? ", which is spectral" : "");
    if (is_unset(latitude->about.units)) {
        remarks.warn("'{0}' does not give its units, and is taken for the latitude in "
                     "degrees; --units {0}=degrees_north settles that",
                     latitude->about.short_name());
    }
    Values values = spread(*latitude, variable);
    const bool perturbed = contains(state.data().names(), variable.name);
    const std::size_t first = perturbed ? state.range_of(variable.name).first : 0;
    for (std::size_t entry = 0; entry < values.size(); ++entry) {
        const bool missing = perturbed && state.missing(first + entry);
        if (!missing && !(std::abs(values[entry]) < 90.0001)) {
            reject("the latitude at {} is {}", Dataset{{variable}}.place_of(entry), values[entry]);
        }
        values[entry] = missing ? 0 : cosine_of(values[entry]);
    }
    return values;
}

/// A grid has two directions, and a line says which it has. A mesh has only a list of cells.
bool looks_like_a_mesh(const Variable& variable) {
    const Shape across = filtered(counting(variable.dimensions.size()), [&](std::size_t axis) {
        return !contains(std::array{Axis::member, Axis::time, Axis::level}, variable.axis(axis));
    });
    const bool list = across.size() == 1 && direction(variable, across[0]) == Axis::other &&
                      variable.dimensions[across[0]].size() > 1;
    const char* meshes =
        "*cell* *col *nod[e2]* *point* values *edges *elem* *face *faces *tile* nf rgrid";
    return list || variable.attributes.contains("mesh") ||
           any_of(variable.dimensions, [&](auto& name) { return is_like(name, meshes); });
}

/// Without latitudes: by the grid's own axes, which may be stretched, or those of a rotated globe.
Areas plane_areas(const Variable& variable, Remarks& remarks) {
    arma::vec areas(variable.size(), arma::fill::ones);
    bool rotated = false;
    for (std::size_t axis = 0; axis < variable.shape.size(); ++axis) {
        const Field* along = variable.coordinate_along(axis);
        if (variable.shape[axis] == 1 || !is_usable(along) ||
            along->about.measures != Axis::other || direction(variable, axis) == Axis::other) {
            continue;
        }
        Values at = along->values;
        Conversion{1 / arma::range(arma::vec(at))}.apply(at); // Well within one turn.
        if (const arma::vec steps(spacings(at)); steps.max() > 1.02 * steps.min()) {
            areas %= arma::vec(spread({along->about, spacings(at)}, variable));
        }
        if (along->about.standard_name() == "grid_latitude") {
            rotated = true;
            areas %= arma::vec(spread({along->about, mapped(along->values, cosine_of)}, variable));
        }
    }
    const bool equal = arma::all(areas == 1);
    if (!rotated) {
        remarks.warn("the state has no latitudes, so its cells are taken to {}; --weights "
                     "FILE:area gives their areas",
                     equal ? "be of equal area" : "lie on a plane");
    }
    return {{areas.begin(), areas.end()}, equal ? "equal areas" : "areas from the grid's own axes"};
}

} // namespace

Areas cell_areas(const State& state, const Variable& variable, Remarks& remarks) {
    require(!variable.spectral(),
            "'{}' holds spectral coefficients, which have no areas; put it on a grid first",
            variable.name);
    const auto from = [&](Field stored) {
        // Each file may have a unit of its own.
        Conversion{variable.file.empty() ? 1 : scale_to("m2", stored.about)}.apply(stored.values);
        return Areas{spread(stored, variable), "areas from " + stored.about.name};
    };
    if (const Field stored = stored_areas(state, variable, false)) {
        return from(stored);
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
    if (grid && grid->columns.rank() > 1) {
        return {spread({grid->columns, curvilinear_areas(*grid)}, variable),
                "areas from the curvilinear grid"};
    }
    if (const Field stored = stored_areas(state, variable, true)) {
        if (!has_units_of(stored.about.units, "m2")) {
            remarks.warn("'{0}' is taken for the cells' areas by its name alone; "
                         "--weights FILE:{0} settles that",
                         stored.about.short_name());
        }
        return from(stored);
    }
    if (const Values rows = grid ? areas_by_rows(*grid) : Values(); grid && !rows.empty()) {
        return {spread({grid->columns, rows}, variable), "areas from the rows of the reduced grid"};
    }
    const bool tiled = tiles_of(state, variable).size() > 1;
    require(latitude == nullptr && !tiled && !looks_like_a_mesh(variable),
            "'{}' lies on {} whose cells' areas are not known; give them by --weights FILE:area",
            variable.name, tiled ? "tiles" : "a mesh");
    return plane_areas(variable, remarks);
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
    require(own.min() >= 0 && found > 0 && std::isfinite(found),
            "the areas of '{}' must be positive and finite", variable.name);
    own *= wanted / found;
    return {own.begin(), own.end()};
}

} // namespace wingbeat::fields
