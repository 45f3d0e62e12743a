#include "models/atmosphere/atmosphere.hpp"

#include "models/atmosphere/climate.hpp"
#include "wingbeat/support/parallel.hpp"

namespace wingbeat::models::atmosphere {
namespace {

/// Multiplies the surface field, which comes last, by ps^power.
Vector times_pressure(Vector change, const Vector& state, std::size_t surface, int power) {
    internal::require(change.size() == state.size(), "this atmosphere has {} values, not {}",
                      state.size(), change.size());
    for (std::size_t i = surface; i < change.size(); ++i) {
        change[i] *= std::pow(state[i], power);
    }
    return change;
}

} // namespace

Model on_columns(std::function<Vector(Vector)> map, std::size_t threads) {
    return [map = std::move(map), threads](const arma::mat& block) {
        std::vector<Vector> results(block.n_cols);
        internal::parallel_for(block.n_cols, threads, [&](std::size_t column) {
            results[column] = map({block.begin_col(column), block.end_col(column)});
        });
        arma::mat all(results.empty() ? 0 : results[0].size(), block.n_cols, arma::fill::none);
        for (std::size_t column = 0; column < results.size(); ++column) {
            std::ranges::copy(results[column], all.colptr(column));
        }
        return all;
    };
}

Vector Atmosphere::to_spectral(Vector state) const {
    internal::require(state.size() == size(), "this atmosphere has {} values, not {}", size(),
                      state.size());
    for (std::size_t i = core_->gridded.q; i < size(); ++i) {
        state[i] = std::log(state[i] / reference_pressure);
    }
    return core_->gridded.analysis(std::move(state));
}

Vector Atmosphere::to_state(const Vector& spectral) const {
    Vector state = core_->gridded.synthesis(spectral);
    for (std::size_t i = core_->gridded.q; i < size(); ++i) {
        state[i] = reference_pressure * std::exp(state[i]);
    }
    return state;
}

/// That of air at rest, so that all states take the same steps.
Window Atmosphere::window(double time, std::size_t count) const {
    return core_->window(Vector(core_->size()), time, count);
}

Model Atmosphere::model(double time, std::size_t threads) const {
    return on_columns(
        [*this, steps = window(time, 1)](Vector state) {
            return to_state(core_->forecast(to_spectral(std::move(state)), steps));
        },
        threads);
}

RecordingModel Atmosphere::records(double time, std::size_t count, std::size_t threads) const {
    return [*this, steps = window(time, count), count, threads](const arma::mat& states) {
        arma::cube all(states.n_rows, count, states.n_cols, arma::fill::none);
        internal::parallel_for(states.n_cols, threads, [&](std::size_t member) {
            core_->record(to_spectral({states.begin_col(member), states.end_col(member)}), steps,
                          count, [&](std::size_t record, const Vector& now) {
                              std::ranges::copy(to_state(now), all.slice_colptr(member, record));
                          });
        });
        return all;
    };
}

StandIn Atmosphere::linearisation(const arma::vec& state, double time, std::size_t count) const {
    const Vector start(state.begin(), state.end());
    const auto linear =
        std::make_shared<Linearisation>(core_, to_spectral(start), window(time, count));
    const Vector end = to_state(linear->end());
    const Gridded* gridded = &core_->gridded; // The linearisation keeps it alive.
    return {.tangent = on_columns([=](Vector change) {
                change = gridded->analysis(times_pressure(change, start, gridded->q, -1));
                return times_pressure(gridded->synthesis(linear->tangent(change)), end, gridded->q,
                                      1);
            }),
            .transpose = on_columns([=](Vector change) {
                change = gridded->synthesis_transposed(times_pressure(change, end, gridded->q, 1));
                return times_pressure(gridded->analysis_transposed(linear->adjoint(change)), start,
                                      gridded->q, -1);
            }),
            .exact = true};
}

fields::Dataset Atmosphere::labelled(const arma::vec& state) const {
    const Sphere& sphere = core_->sphere;
    const auto described = [](const char* name, const char* units, const char* standard_name) {
        return fields::Variable{.name = name,
                                .units = units,
                                .attributes = {{"units", units}, {"standard_name", standard_name}}};
    };
    const auto axis = [](fields::Variable about, fields::Axis measures, Vector values) {
        about.shape = {values.size()};
        about.dimensions = {about.name};
        about.purpose = fields::Purpose::coordinate;
        about.measures = measures;
        return std::make_shared<fields::Field>(fields::Field{std::move(about), std::move(values)});
    };
    const std::size_t levels = core_->equations.levels.count;
    const Vector sigma =
        fields::mapped(fields::counting(levels), [&](auto k) { return sigma_of(k, levels); });
    const std::array axes{
        axis(described("lev", "1", "atmosphere_sigma_coordinate"), fields::Axis::level, sigma),
        axis(described("lat", "degrees_north", "latitude"), fields::Axis::latitude,
             sphere.latitude_axis()),
        axis(described("lon", "degrees_east", "longitude"), fields::Axis::longitude,
             sphere.longitude_axis())};
    axes[0]->about.attributes["positive"] = "down";
    fields::Dataset data{
        {described("u", "m s-1", "eastward_wind"), described("v", "m s-1", "northward_wind"),
         described("t", "K", "air_temperature"), described("ps", "Pa", "surface_air_pressure")},
        {state.begin(), state.end()}};
    for (fields::Variable& variable : data.variables) {
        for (const auto& coordinate : std::span(axes).subspan(variable.name == "ps" ? 1 : 0)) {
            variable.shape.push_back(coordinate->values.size());
            variable.dimensions.push_back(coordinate->about.name);
            variable.coordinates.push_back(coordinate);
        }
    }
    return data;
}

arma::vec Atmosphere::spun_up(double time, std::uint64_t seed) const {
    return to_state(atmosphere::spun_up(core_->equations.design, time, seed));
}

Norm Atmosphere::energy_norm() const {
    constexpr double temperature = 300;
    const Gridded& at = core_->gridded;
    const Sphere& sphere = core_->sphere;
    const double layer = core_->equations.levels.thickness;
    arma::vec weights(size());
    for (std::size_t i = 0; i < size(); ++i) {
        const double column = gas_constant * temperature / std::pow(reference_pressure, 2);
        const double factor = i < at.t   ? layer
                              : i < at.q ? layer * heat_capacity / temperature
                                         : column;
        weights[i] = factor / 2 * sphere.areas[i / sphere.longitudes % sphere.latitudes];
    }
    return {.weights = weights};
}

Grid Atmosphere::grid() const {
    const Sphere& sphere = core_->sphere;
    return {
        .axes = {{core_->equations.levels.count}, {sphere.latitudes}, {sphere.longitudes, true}},
        .fields = {{{0, 1, 2}}, {{0, 1, 2}}, {{0, 1, 2}}, {{1, 2}}}};
}

arma::vec Atmosphere::latitudes() const {
    const Vector axis = core_->sphere.latitude_axis();
    arma::vec all(size());
    for (std::size_t i = 0; i < size(); ++i) {
        all[i] = axis[i / core_->sphere.longitudes % axis.size()];
    }
    return all;
}

} // namespace wingbeat::models::atmosphere
