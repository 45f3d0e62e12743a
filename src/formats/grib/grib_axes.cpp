// A GRIB message's place, time and grid, in the terms of the CF conventions.
#include "formats/grib/grib_message.hpp"

#include <chrono>

namespace wingbeat::io {
namespace {

Variable described(const std::string& name, const std::string& units, Axis measures,
                   const std::string& standard_name) {
    Variable about{
        .name = name, .units = units, .purpose = Purpose::coordinate, .measures = measures};
    about.attributes = {{"units", units},
                        {"standard_name", standard_name},
                        {"axis", measures == Axis::level ? "Z" : ""}};
    std::erase_if(about.attributes, [](auto& attribute) { return attribute.second.empty(); });
    return about;
}

/// The key validityTime stops at minutes.
double valid_hours(Message& message) {
    using namespace std::chrono;
    const auto hours_at = [&](const char* date_key, const char* time_key) {
        const auto date = static_cast<int>(message.count(date_key, 19700101));
        const auto time = static_cast<int>(message.count(time_key));
        const sys_days midnight = year(date / 10000) / (date / 100 % 100) / (date % 100);
        const minutes all = midnight.time_since_epoch() + hours(time / 100) + minutes(time % 100);
        return static_cast<double>(all.count()) / 60;
    };
    constexpr long in_seconds = 13;
    const bool fine = message.number("edition") == 2 &&
                      (message.number("indicatorOfUnitOfTimeRange") == in_seconds ||
                       message.number("second") > 0);
    const auto step =
        fine && message.try_set("stepUnits", in_seconds) ? message.number("endStep") : std::nullopt;
    return step ? hours_at("dataDate", "dataTime") +
                      (*step + message.number("second").value_or(0)) / 3600
                : hours_at("validityDate", "validityTime");
}

/// Of each stored value. ecCodes lists a projection's points in an order of its own, whatever the
/// scanning mode, so we number the values and see where it puts each.
Values positions_in(const Message& message, const char* key, std::size_t points) {
    Values listed = message.numbers(key);
    if (listed.size() != points || message.count("Ni") == 0 ||
        message.count("scanningMode") == 64) {
        return listed;
    }
    Message numbered(std::string(message.bytes()), "GRIB");
    Values stored = counting<double>(points);
    numbered.make_exact();
    numbered.set_values(stored);
    const Values triples = numbered.numbers("latLonValues");
    for (std::size_t point = 0; point < points; ++point) {
        stored.at(std::lround(triples.at(3 * point + 2))) = listed[point];
    }
    return stored;
}

/// Along the one axis of the grid on which it changes, or else over all of it.
std::shared_ptr<const Field> on_grid(Variable about, const Values& values, const Variable& grid) {
    for (std::size_t axis = 0; axis < 2 && grid.shape.size() == 2; ++axis) {
        const Variable whole{.shape = grid.shape, .dimensions = grid.dimensions};
        const Values line = Slice{{{grid.dimensions[1 - axis], 0}}}.of(Field{whole, values});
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

/// In GRIB 2 the key `level` is rounded, and GRIB 1 has units of its own for each type.
double level_of(const Message& message, bool second) {
    const std::string surface = second ? "SecondFixedSurface" : "FirstFixedSurface";
    const auto scaled = message.number(("scaledValueOf" + surface).c_str());
    const auto factor = message.number(("scaleFactorOf" + surface).c_str());
    const std::string type = message.text("typeOfLevel");
    if (scaled && factor) {
        return *scaled / std::pow(10, *factor) / (type.starts_with("isobaricIn") ? 100 : 1);
    }
    const double unit = message.number("edition") != 1                                 ? 1
                        : type == "sigma"                                              ? 1e4
                        : is_like(type, "isobaricinpa depthbelowland* *highprecision") ? 100
                                                                                       : 1;
    return message.number(second ? "bottomLevel" : "level").value_or(0) / unit;
}

std::array<double, 3> position_of(Message& message) {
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
    const char* standard_name = type == "hybrid"  ? "atmosphere_hybrid_sigma_pressure_coordinate"
                                : type == "sigma" ? "atmosphere_sigma_coordinate"
                                                  : "";
    const char* units = is_like(type, "height* depth*") ? "m" : "";
    return described(type.empty() ? "level" : type, units, Axis::level, standard_name);
}

Variable grid_of(const Message& message) {
    const std::string type = message.text("gridType");
    const std::size_t points = message.count("numberOfDataPoints");
    if (Variable{.attributes = {{"GRIB_gridType", type}}}.spectral()) {
        return {.shape = {message.count("numberOfValues")}, .dimensions = {"coefficient"}};
    }
    const bool regular =
        type.starts_with("regular_") && message.count("alternativeRowScanning") == 0;
    Variable grid{.shape = {points}, .dimensions = {"point"}};
    if (const Shape shape{message.count("Nj"), message.count("Ni")};
        points > 0 && size_of(shape) == points) {
        grid = {.shape = shape,
                .dimensions = {regular ? "latitude" : "y", regular ? "longitude" : "x"}};
        if (message.count("jPointsAreConsecutive") != 0) {
            std::ranges::reverse(grid.shape);
            std::ranges::reverse(grid.dimensions);
        }
    }
    const auto add = [&](const std::string& name, const char* units, Axis kind) {
        const std::string key = name + 's';
        const Values values =
            regular ? message.numbers(key.c_str()) : positions_in(message, key.c_str(), points);
        if (values.size() == points) {
            grid.coordinates.push_back(on_grid(described(name, units, kind, name), values, grid));
        }
    };
    try {
        if (type != "unstructured_grid") { // Its points are described in a file of their own.
            add("latitude", "degrees_north", Axis::latitude);
            add("longitude", "degrees_east", Axis::longitude);
        }
    } catch (const std::invalid_argument&) {
        return grid; // ecCodes cannot place the points of every projection.
    }
    return grid;
}

std::vector<Field> hybrid_coefficients(const Message& message, const Field& levels) {
    const Values table = message.text("typeOfLevel") == "hybrid" ? message.numbers("pv") : Values{};
    const std::size_t interfaces = table.size() / 2;
    if (any_of(levels.values, [&](double level) {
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
