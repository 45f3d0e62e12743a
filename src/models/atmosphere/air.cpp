#include "models/atmosphere/air.hpp"

#include "fields/sphere.hpp"
#include "models/atmosphere/transform.hpp"

namespace wingbeat::models::atmosphere {
namespace {

using fields::Shape, internal::require;

/// Winds along the axes of a curvilinear grid would need its angles.
void check_direction(const Variable& wind, Remarks& remarks) {
    const std::string standard = wind.attribute("standard_name");
    const fields::Field* latitude = wind.coordinate(fields::Axis::latitude);
    if (fields::squeezed(latitude->about.shape).size() > 1 &&
        !fields::is_like(standard, "eastward* northward*")) {
        require(standard.empty(),
                "the atmosphere needs winds to the east and the north, but '{}' is {} on a "
                "curvilinear grid; rotate it first",
                wind.name, standard);
        remarks.warn("the winds are taken to point east and north, and not along the grid; the "
                     "standard names eastward_wind and northward_wind would settle that");
    }
}

fields::Layers layers_for(const State& state, const Variable& variable, Remarks& remarks) {
    fields::Layers layers = fields::layers_of(state, variable, remarks).value_or(fields::Layers());
    require(!layers.kind.empty() && layers.kind != "depth",
            "the atmosphere needs '{}' on pressure, sigma or hybrid levels", variable.name);
    const Vector pressures =
        combined(layers.pressures.fixed, layers.pressures.following, std::plus());
    const auto [top, bottom] = std::ranges::minmax(pressures);
    require(pressures.size() >= 3 && top <= 0.4 && bottom >= 0.695,
            "the atmosphere needs at least 3 levels, from 700 hPa or lower up to 400 hPa or "
            "higher, but '{}' has {} from {:.0f} to {:.0f} hPa",
            variable.name, pressures.size(), 1000 * bottom, 1000 * top);
    return layers;
}

/// Zeros on a mesh that does not tell them.
Vector known_areas(const State& state, const Variable& variable, Remarks& remarks) {
    try {
        return fields::cell_areas(state, variable, remarks).values;
    } catch (const std::invalid_argument&) {
        return Vector(variable.size());
    }
}

/// Divides by the smoothed density of the points until that is even (Pipe and Menon 1999).
Vector areas_by_density(const fields::Points& points) {
    constexpr int passes = 16;
    constexpr double smoothing_degree = 10;
    const Sphere sphere(21);
    const fields::HorizontalRemap remap(sphere.latitude_axis(), sphere.longitudes, points);
    Transform transform(sphere, 1, internal::active_isa());
    Vector areas(points.size(), 1 / static_cast<double>(points.size()));
    for (int pass = 0; pass < passes; ++pass) {
        Vector grid = remap.transpose(areas, Parity::scalar);
        transform.to_grid_transposed(grid.data());
        for (std::size_t m = 0; m <= sphere.truncation; ++m) {
            for (std::size_t n = m; n <= sphere.truncation + 1; ++n) {
                const double kept =
                    std::exp(-std::pow(static_cast<double>(n) / smoothing_degree, 2));
                std::for_each_n(transform.coefficients() + sphere.row(m, n) * transform.width(),
                                2 * transform.width(), [kept](double& x) { x *= kept; });
            }
        }
        transform.to_grid(grid.data());
        areas = combined(areas, remap.apply(grid, Parity::scalar),
                         [](double area, double density) { return area / std::max(density, 0.3); });
    }
    return areas;
}

/// Appends the columns of one tile. `by_level` has the values of each level so far.
void add_tile(const State& state, const fields::Holder& holder, Quantity& quantity,
              std::vector<Vector>& by_level, Remarks& remarks) {
    const Variable* own = fields::find_in(state.data().variables, holder.variable, &Variable::name);
    const fields::Field field = own == nullptr ? state.field(holder.variable) : fields::Field{*own};
    const Variable& variable = field.about;
    const auto positions = fields::positions_of(variable);
    require(positions && !variable.spectral(),
            "the atmosphere needs '{}' at points with a latitude and a longitude", variable.name);
    const bool on_levels = holder.symbol.size() == 1;
    quantity.layers = on_levels ? layers_for(state, variable, remarks) : fields::Layers();
    if (holder.symbol == "u" || holder.symbol == "v") {
        check_direction(variable, remarks);
    }
    const std::size_t levels = on_levels ? quantity.layers.pressures.fixed.size() : 1;
    require(variable.size() == levels * positions->latitudes.size(),
            "the atmosphere takes one time of one member, but '{}' has the shape {}; see --record",
            variable.name, fields::describe(variable.shape));

    const fields::Shape strides = fields::strides_of(variable.shape);
    const Shape column_strides = fields::strides_in(variable, positions->columns);
    const std::size_t stride =
        on_levels ? strides[fields::level_dimension(variable).value_or(0)] : 0;
    require(by_level.empty() || (by_level.size() == levels && quantity.level_stride == stride),
            "the tiles of '{}' differ in shape", variable.short_name());
    quantity.level_stride = stride;
    quantity.holder = holder;
    quantity.pressure = holder.symbol.ends_with("ps");
    by_level.resize(levels);

    const std::size_t first = own == nullptr ? 0 : state.range_of(variable.name).first;
    const double* values = (own == nullptr ? field.values : state.data().values).data() + first;
    const Vector areas = known_areas(state, variable, remarks);
    std::size_t point = 0;
    fields::for_each_offset(positions->columns.shape, column_strides, [&](std::size_t offset) {
        const double latitude = quantity.points.latitudes.emplace_back(positions->latitudes[point]);
        const double longitude =
            quantity.points.longitudes.emplace_back(positions->longitudes[point++]);
        require(std::abs(latitude) < 90.001 && std::isfinite(longitude),
                "'{}' has a point at latitude {} and longitude {}", variable.name, latitude,
                longitude);
        double& area = quantity.areas.emplace_back();
        for (std::size_t level = 0; level < levels; ++level) {
            by_level[level].push_back(quantity.imported(values[offset + level * stride]));
            area = std::fmax(area, areas[offset + level * stride]); // A fill value has none.
        }
        if (own != nullptr) {
            quantity.entries.push_back(first + offset);
        }
    });
}

/// Values beyond `least` and `most` are in other units, or of another planet.
Quantity quantity_in(const State& state, const std::string& symbol, double least, double most,
                     Remarks& remarks) {
    Quantity quantity;
    std::vector<Vector> by_level;
    for (const fields::Holder& holder : fields::holders_of(state, symbol, remarks)) {
        add_tile(state, holder, quantity, by_level, remarks);
    }
    require(!by_level.empty() || symbol.size() > 1,
            "the atmosphere needs both winds and the temperature, but finds no {0} in {1}; name it "
            "with --norm-names {0}=NAME",
            symbol, state.name());
    require(quantity.entries.empty() || quantity.entries.size() == quantity.points.size(),
            "perturb all tiles of '{}' or none", quantity.holder.variable);
    for (const Vector& level : by_level) {
        fields::append(quantity.values, level);
    }
    if (const double* odd = fields::find_in(quantity.values, true,
                                            [&](double x) { return x < least || x > most; })) {
        internal::reject(
            "'{}' is read as {}, but holds {:g}, which the Earth's air does not; see --units",
            quantity.holder.variable, quantity.holder.meaning, quantity.exported(*odd));
    }
    if (quantity.present() && std::ranges::max(quantity.areas) == 0) {
        quantity.areas = areas_by_density(quantity.points);
    }
    const double total = std::accumulate(quantity.areas.begin(), quantity.areas.end(), 0.0);
    std::ranges::for_each(quantity.areas, [total](double& area) { area /= total; });
    return quantity;
}

/// In degrees. It refuses points that leave a part of the globe out.
double spacing_of(const Quantity& quantity) {
    const std::size_t count = quantity.points.size();
    for (std::size_t point = 0; point < count; ++point) {
        bool filled = false;
        for (std::size_t place = point; place < quantity.values.size() && !filled; place += count) {
            filled = !std::isnan(quantity.values[place]);
        }
        require(filled,
                "the atmosphere needs the whole globe, but '{}' has only fill values at "
                "latitude {:g}, longitude {:g}",
                quantity.holder.variable, quantity.points.latitudes[point],
                quantity.points.longitudes[point]);
    }
    const double even = 360 / std::sqrt(2 * static_cast<double>(count)); // Of a regular grid.
    const fields::Gap gap = fields::widest_gap(quantity.points);
    require(gap.distance < std::max(6.1, 1.5 * even),
            "the atmosphere needs the whole globe, but '{}' is regional: it has no point within "
            "{:.0f} degrees of latitude {:.0f}, longitude {:.0f}",
            quantity.holder.variable, gap.distance, gap.latitude, gap.longitude);
    // The widest gap of a Gaussian grid is at the poles: three quarters of its spacing.
    return gap.distance > 3 ? std::max(even, gap.distance / 0.75) : even;
}

} // namespace

Air::Air(const State& state, Remarks& remarks) : size(state.size()) {
    require(state.named(),
            "the atmosphere needs named variables with coordinates, as in NetCDF or GRIB");
    u = quantity_in(state, "u", -400, 400, remarks);
    v = quantity_in(state, "v", -400, 400, remarks);
    t = quantity_in(state, "t", 80, 2500, remarks); // The thermosphere is that hot.
    ps = quantity_in(state, "ps", std::log(0.3), std::log(1.2), remarks);
    for (const Quantity* quantity : {&u, &v, &t, &ps}) {
        spacing = std::max(spacing, quantity->present() ? spacing_of(*quantity) : 0);
    }
    try {
        orography = quantity_in(state, "orography", -1500, 9000, remarks);
        require(!orography.present() || spacing_of(orography) <= spacing,
                "'{}' is coarser than the air", orography.holder.variable);
    } catch (const std::invalid_argument& error) {
        remarks.warn("the orography is not used: {}", error.what());
        orography = {};
    }
    // A wave needs two points, and a spectral model gives it three.
    finest_truncation = 180 / spacing - 0.5;
    matching_truncation = 120 / spacing;
    for (const Variable& variable : state.data().variables) {
        const std::size_t first = state.range_of(variable.name).first;
        const auto holds = [&](const Quantity* one) {
            return fields::contains(one->entries, first);
        };
        if (fields::none_of(std::array{&u, &v, &t, &ps}, holds)) {
            others.push_back(variable.name);
        }
    }
}

} // namespace wingbeat::models::atmosphere
