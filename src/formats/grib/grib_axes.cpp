#include "formats/grib/grib_axes.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

namespace wingbeat::io {
namespace {

Variable described(const std::string& name, const std::string& units, Axis measures,
                   const std::string& standard_name) {
    Variable about{
        .name = name, .units = units, .purpose = Purpose::coordinate, .measures = measures};
    for (const auto& [key, text] :
         {std::pair("units", units), std::pair("standard_name", standard_name)}) {
        if (!text.empty()) {
            about.attributes[key] = text;
        }
    }
    return about;
}

double valid_hours(const Message& message) {
    using namespace std::chrono;
    const auto date = static_cast<unsigned>(message.number("validityDate").value_or(19700101));
    const auto time = static_cast<int>(message.number("validityTime").value_or(0));
    const sys_days midnight =
        year(static_cast<int>(date / 10000)) / month(date / 100 % 100) / day(date % 100);
    return duration<double, hours::period>(midnight.time_since_epoch() + hours(time / 100) +
                                           minutes(time % 100))
        .count();
}

/// The key `level` is rounded to a whole number.
double level_of(const Message& message) {
    const auto scaled = message.number("scaledValueOfFirstFixedSurface");
    const auto factor = message.number("scaleFactorOfFirstFixedSurface");
    const bool pressure = message.text("typeOfLevel").starts_with("isobaricIn");
    return scaled && factor ? *scaled / std::pow(10, *factor) / (pressure ? 100 : 1)
                            : message.number("level").value_or(0);
}

/// Along the one axis of the grid on which it changes, or else over all of it.
std::shared_ptr<const Field> on_grid(Variable about, const Values& values, const Variable& grid) {
    for (std::size_t axis = 0; axis < 2 && grid.shape.size() == 2; ++axis) {
        const Variable whole{.shape = grid.shape, .dimensions = grid.dimensions};
        const Values line = Slice{grid.dimensions[1 - axis]}.of(Field{whole, values});
        bool same = grid.dimensions[axis] == about.name;
        for (std::size_t entry = 0; entry < values.size() && same; ++entry) {
            same = values[entry] == line[axis == 0 ? entry / grid.shape[1] : entry % grid.shape[1]];
        }
        if (same) {
            about.shape = {line.size()};
            about.dimensions = {about.name};
            return std::make_shared<Field>(Field{about, line});
        }
    }
    about.shape = grid.shape;
    about.dimensions = grid.dimensions;
    return std::make_shared<Field>(Field{about, values});
}

} // namespace

std::array<double, 3> position_of(const Message& message) {
    return {message.number("perturbationNumber").value_or(0), valid_hours(message),
            level_of(message)};
}

Variable position_coordinate(const Message& message, std::size_t entry) {
    if (entry < 2) {
        return entry == 0 ? described(member_dimension, "", Axis::member, "realization")
                          : described("time", "hours since 1970-01-01", Axis::time, "time");
    }
    const std::string type = message.text("typeOfLevel");
    if (type.starts_with("isobaricIn")) {
        return described("isobaricInhPa", "hPa", Axis::level, "air_pressure");
    }
    return described(type.empty() ? "level" : type, is_like(type, "height* depth*") ? "m" : "",
                     Axis::level,
                     type == "hybrid"  ? "atmosphere_hybrid_sigma_pressure_coordinate"
                     : type == "sigma" ? "atmosphere_sigma_coordinate"
                                       : "");
}

Variable grid_of(const Message& message) {
    const auto count = [&](const char* key) {
        return static_cast<std::size_t>(message.number(key).value_or(0));
    };
    const std::string type = message.text("gridType");
    const std::size_t points = count("numberOfDataPoints");
    if (type == "sh") {
        return {.shape = {count("numberOfValues")}, .dimensions = {"coefficient"}};
    }
    Variable grid{.shape = {points}, .dimensions = {"point"}};
    if (points > 0 && count("Ni") * count("Nj") == points) {
        const bool regular = type.starts_with("regular_") && count("alternativeRowScanning") == 0;
        grid = {.shape = {count("Nj"), count("Ni")},
                .dimensions = regular ? Names{"latitude", "longitude"} : Names{"y", "x"}};
        if (count("jPointsAreConsecutive") != 0) {
            std::ranges::reverse(grid.shape);
            std::ranges::reverse(grid.dimensions);
        }
    }
    if (type != "unstructured_grid") { // Its points are described in a file of their own.
        for (const auto& [about, key] :
             {std::pair(described("latitude", "degrees_north", Axis::latitude, "latitude"),
                        "latitudes"),
              std::pair(described("longitude", "degrees_east", Axis::longitude, "longitude"),
                        "longitudes")}) {
            if (const Values values = message.numbers(key); values.size() == points) {
                grid.coordinates.push_back(on_grid(about, values, grid));
            }
        }
    }
    return grid;
}

std::vector<Field> hybrid_coefficients(const Message& message, const Field& levels) {
    const Values table = message.text("typeOfLevel") == "hybrid" ? message.numbers("pv") : Values{};
    const std::size_t interfaces = table.size() / 2;
    if (std::ranges::any_of(levels.values, [&](double level) {
            return level < 1 || level >= static_cast<double>(interfaces);
        })) {
        return {};
    }
    std::vector<Field> fields;
    for (const bool pressure : {true, false}) {
        Field middle{described(levels.about.name + (pressure ? "_ap" : "_b"), pressure ? "Pa" : "1",
                               Axis::other, "")};
        middle.about.shape = levels.about.shape;
        middle.about.dimensions = levels.about.dimensions;
        Field bounds = middle;
        middle.about.attributes["bounds"] = bounds.about.name += "_bnds";
        bounds.about.shape.push_back(2);
        bounds.about.dimensions.emplace_back("bnds");
        for (const double level : levels.values) {
            const double* above =
                &table[(pressure ? 0 : interfaces) + static_cast<std::size_t>(level) - 1];
            middle.values.push_back((above[0] + above[1]) / 2);
            bounds.values.insert(bounds.values.end(), above, above + 2);
        }
        fields.insert(fields.end(), {middle, bounds});
    }
    return fields;
}

} // namespace wingbeat::io
