#include "cli/earth/sphere.hpp"

#include "formats/matching.hpp"
#include "wingbeat/support/require.hpp"

#include <numbers>

namespace wingbeat::cli {
namespace {

constexpr double degree = std::numbers::pi / 180;

/// The step in degrees from each point of an axis to its neighbours, the short way round.
arma::vec spacings(const io::Field& axis, const io::Variable& variable) {
    io::Field steps = axis;
    const io::Values& at = axis.values;
    const auto gap = [&](std::size_t point) {
        return std::abs(std::remainder(at[point + 1] - at[point], 360));
    };
    for (std::size_t point = 0; point < at.size(); ++point) {
        steps.values[point] =
            at.size() == 1
                ? 1
                : (gap(std::max<std::size_t>(point, 1) - 1) + gap(std::min(point, at.size() - 2))) /
                      2;
    }
    return io::spread(steps, variable);
}

/// The area that the steps along both dimensions span on the unit sphere.
io::Field curvilinear_areas(const io::Field& latitude, const io::Field& longitude) {
    const std::size_t rows = latitude.about.shape[0];
    const std::size_t columns = latitude.about.shape[1];
    const auto position = [&](std::size_t point) {
        const double north = latitude.values[point] * degree;
        const double east = longitude.values[point] * degree;
        return arma::vec3{std::cos(north) * std::cos(east), std::cos(north) * std::sin(east),
                          std::sin(north)};
    };
    const auto step = [&](std::size_t point, std::size_t index, std::size_t length,
                          std::size_t stride) -> arma::vec3 {
        const std::size_t back = index > 0 ? 1 : 0;
        const std::size_t ahead = index + 1 < length ? 1 : 0;
        return (position(point + ahead * stride) - position(point - back * stride)) /
               static_cast<double>(back + ahead);
    };
    io::Field areas = latitude;
    for (std::size_t point = 0; point < areas.values.size(); ++point) {
        areas.values[point] = arma::norm(arma::cross(step(point, point / columns, rows, columns),
                                                     step(point, point % columns, columns, 1)));
    }
    return areas;
}

std::optional<io::Field> stored_areas(const io::StateFile& state, const io::Variable& variable) {
    const auto fits = [&](const io::Variable& other) {
        return other.attribute("standard_name") == "cell_area" &&
               std::ranges::all_of(other.dimensions, [&](const std::string& name) {
                   return std::ranges::count(variable.dimensions, name) > 0;
               });
    };
    const auto found = std::ranges::find_if(state.catalogue(), fits);
    const std::string measure = variable.term("cell_measures", "area");
    return !measure.empty()                   ? state.field(measure, variable)
           : found != state.catalogue().end() ? state.field(found->name)
                                              : std::nullopt;
}

} // namespace

arma::vec latitude_cosines(const io::StateFile& state, std::size_t variable) {
    const io::Variable& about = state.data().variables[variable];
    const io::Field* latitude = about.coordinate(io::Axis::latitude);
    internal::require(latitude != nullptr, "{} gives no latitude for '{}'; use --weights",
                      state.path().string(), about.name);
    arma::vec values(io::spread(*latitude, about));
    const std::size_t first = state.data().offset_of(variable);
    for (std::size_t entry = 0; entry < values.n_elem; ++entry) {
        const double degrees = state.missing(first + entry) ? 90 : std::abs(values[entry]);
        if (!(degrees < 90.0001)) {
            internal::reject("the latitude at {} is {}", state.data().place_of(first + entry),
                             values[entry]);
        }
        values[entry] = degrees > 89.9999 ? 0 : std::cos(degrees * degree);
    }
    return values;
}

Areas cell_areas(const io::StateFile& state, std::size_t variable) {
    const io::Variable& about = state.data().variables[variable];
    if (const auto stored = stored_areas(state, about)) {
        return {io::spread(*stored, about), "areas from " + stored->about.name};
    }
    const io::Field* latitude = about.coordinate(io::Axis::latitude);
    const io::Field* longitude = about.coordinate(io::Axis::longitude);
    const io::Shape shape = latitude != nullptr ? latitude->about.shape : io::Shape();
    const bool together = latitude != nullptr && longitude != nullptr &&
                          latitude->about.dimensions == longitude->about.dimensions;
    if (together && shape.size() == 2 && io::squeezed(shape).size() == 2) {
        return {io::spread(curvilinear_areas(*latitude, *longitude), about),
                "areas from the curvilinear grid"};
    }
    if (together || shape.size() != 1) {
        return {arma::ones(about.size()), "equal areas, since the file tells no others"};
    }
    arma::vec areas = latitude_cosines(state, variable) % spacings(*latitude, about);
    if (longitude != nullptr && longitude->about.shape.size() == 1) {
        areas %= spacings(*longitude, about);
    }
    return {std::move(areas), "areas from " + latitude->about.name};
}

std::optional<std::string> global_longitude(const io::Variable& variable) {
    const io::Field* longitude = variable.coordinate(io::Axis::longitude);
    const io::Field* latitude = variable.coordinate(io::Axis::latitude);
    if (longitude == nullptr || longitude->about.shape.empty() ||
        (latitude != nullptr && longitude->about.shape.size() == 1 &&
         latitude->about.dimensions == longitude->about.dimensions)) {
        return {};
    }
    // The middle row of a curvilinear grid stands for all.
    const std::size_t length = longitude->about.shape.back();
    const double* row = longitude->values.data() + longitude->values.size() / length / 2 * length;
    double turned = 0;
    double widest = 0;
    for (std::size_t point = 1; point < length; ++point) {
        const double step = std::remainder(row[point] - row[point - 1], 360);
        turned += step;
        widest = std::max(widest, std::abs(step));
    }
    const double gap = 360 - std::abs(turned);
    const bool closes = gap > 0.01 * widest && gap < 1.01 * widest;
    return closes ? std::optional(longitude->about.dimensions.back()) : std::nullopt;
}

double degrees_east_of(double from, double longitude) {
    return longitude - from - 360 * std::floor((longitude - from) / 360);
}

} // namespace wingbeat::cli
