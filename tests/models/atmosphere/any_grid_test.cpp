#include "fields/request.hpp"
#include "models/atmosphere/any_grid.hpp"
#include "models/atmosphere/atmosphere.hpp"
#include "models/atmosphere/coupling.hpp"
#include "support.hpp"
#include "wingbeat/errors.hpp"

namespace wingbeat::test {
namespace {

namespace air = models::atmosphere;
using fields::Field, fields::Values;

/// The same weather as other models would write it.
class Weather {
  public:
    /// Over a mountain of this height in metres.
    explicit Weather(double mountain = 0) {
        const air::Sphere& sphere = flat.core().sphere;
        for (std::size_t point = 0; point < sphere.points(); ++point) {
            const double along = sphere.cosines[point / 64] *
                                 std::cos(static_cast<double>(point % 64) * std::numbers::pi / 32);
            const double near = 0.8 * along + 0.6 * sphere.sines[point / 64];
            heights.push_back(mountain * std::pow((1 + near) / 2, 20));
        }
        // The mountain rises slowly, so that the flow stays in balance.
        air::Vector now = flat.to_spectral(arma::conv_to<air::Vector>::from(state));
        for (int step = 1; step <= 24 && mountain > 0; ++step) {
            const air::Core core({.truncation = 21}, arma::conv_to<air::Vector>::from(
                                                         arma::vec(heights) * air::gravity *
                                                         std::min(step / 16.0, 1.0)));
            now = core.forecast(now, core.window(now, 6 * air::hour));
        }
        state = flat.to_state(now);
    }

    /// p = a + b ps on each level, in hPa. Points are a mesh unless `rows` is given.
    [[nodiscard]] std::vector<Field> on(const fields::Points& points, std::size_t rows,
                                        const Values& a, const Values& b) const {
        const fields::HorizontalRemap remap(flat.core().sphere.latitude_axis(), 64, points);
        const Values ps = remap.apply({&state[24UL * 2048], 2048}, fields::Parity::scalar);
        const fields::Names across = rows > 0 ? fields::Names{"lat", "lon"} : fields::Names{"cell"};
        const fields::Shape shape =
            rows > 0 ? fields::Shape{rows, points.size() / rows} : fields::Shape{points.size()};
        std::vector<Field> all{
            field("lat", "degrees_north", "latitude", across, shape, points.latitudes),
            field("lon", "degrees_east", "longitude", across, shape, points.longitudes),
            field("ps", "hPa", "surface_air_pressure", across, shape,
                  arma::conv_to<Values>::from(arma::vec(ps) / 100)),
            field("orog", "m", "surface_altitude", across, shape,
                  remap.apply(heights, fields::Parity::scalar)),
            field("lev", "hPa", "air_pressure", {"lev"}, {a.size()}, a)};
        if (rows > 0) {
            const arma::mat latitudes(points.latitudes.data(), shape[1], rows);
            all[0] = field("lat", "degrees_north", "latitude", {"lat"}, {rows},
                           arma::conv_to<Values>::from(latitudes.row(0)));
            all[1] = field("lon", "degrees_east", "longitude", {"lon"}, {shape[1]},
                           {&points.longitudes[0], &points.longitudes[shape[1]]});
        } else {
            all.push_back(
                field("area", "m2", "cell_area", across, shape, Values(points.size(), 1)));
        }
        if (std::ranges::max(b) > 0) {
            all[4] =
                field("lev", "1", "atmosphere_hybrid_sigma_pressure_coordinate", {"lev"},
                      {a.size()}, arma::conv_to<Values>::from(arma::vec(a) / 1000 + arma::vec(b)));
            all[4].about.attributes["formula_terms"] = "ap: ap b: b ps: ps";
            all.push_back(field("ap", "hPa", "", {"lev"}, {a.size()}, a));
            all.push_back(field("b", "1", "", {"lev"}, {a.size()}, b));
        }
        const std::array<std::array<const char*, 3>, 3> labels{{{"ua", "m s-1", "eastward_wind"},
                                                                {"va", "m s-1", "northward_wind"},
                                                                {"ta", "degC", "air_temperature"}}};
        for (std::size_t index = 0; index < 3; ++index) {
            const Values layers =
                remap.apply({&state[index * 8 * 2048], std::size_t{8} * 2048},
                            index < 2 ? fields::Parity::component : fields::Parity::scalar);
            Field one =
                field(labels[index][0], labels[index][1], labels[index][2], across, shape, {});
            one.about.dimensions.emplace_back("lev"); // The levels run fastest.
            one.about.shape.push_back(a.size());
            for (std::size_t point = 0; point < points.size(); ++point) {
                std::vector<fields::Sounding> column;
                column.reserve(8);
                for (std::size_t k = 0; k < 8; ++k) {
                    column.push_back(
                        {std::log(air::sigma_of(k, 8)), layers[k * points.size() + point]});
                }
                for (std::size_t level = 0; level < a.size(); ++level) {
                    const double sigma = 100 * a[level] / ps[point] + b[level];
                    const double value = fields::value_at(column, std::log(sigma),
                                                          index < 2 ? 0 : air::standard_exponent);
                    one.values.push_back(sigma > 1 ? NAN : value - (index < 2 ? 0 : 273.15));
                }
            }
            all.push_back(one);
        }
        return all;
    }

    /// From south to north and from 180 W, on pressure levels from the ground up.
    [[nodiscard]] std::vector<Field> regular(double spacing, double south = -90,
                                             const Values& levels = {1000, 925, 850, 775, 700, 600,
                                                                     500, 400, 300, 250, 200, 150,
                                                                     100, 50}) const {
        const arma::vec latitudes = arma::regspace(south, spacing, 90),
                        longitudes = arma::regspace(-180, spacing, 179.9);
        const fields::Points points{
            arma::conv_to<Values>::from(arma::repelem(latitudes, longitudes.n_elem, 1)),
            arma::conv_to<Values>::from(arma::repmat(longitudes, latitudes.n_elem, 1))};
        return on(points, latitudes.n_elem, levels, Values(levels.size()));
    }

    /// A Fibonacci spiral, on hybrid levels. Its areas are right only without stretching.
    [[nodiscard]] std::vector<Field> mesh(double stretch = 0) const {
        fields::Points points;
        for (int i = 0; i < 3000; ++i) {
            const double even = (i + 0.5) / 1500 - 1;
            points.latitudes.push_back(std::asin(even + stretch / 2 * (even * even - 1)) * 180 /
                                       std::numbers::pi);
            points.longitudes.push_back(std::fmod(360 * std::numbers::phi * i, 360));
        }
        const arma::vec eta = arma::linspace(1, 27, 14) / 28;
        return on(points, 0, arma::conv_to<Values>::from(1000 * (eta - arma::square(eta))),
                  arma::conv_to<Values>::from(arma::square(eta)));
    }

    air::Atmosphere flat{{.truncation = 21}};
    arma::vec state = spun_up();
    Values heights;

  private:
    [[nodiscard]] arma::vec spun_up() const {
        static const arma::vec once = flat.spun_up(10 * air::day, 0);
        return once;
    }

    static Field field(const char* name, const char* units, const std::string& standard_name,
                       const fields::Names& dimensions, const fields::Shape& shape, Values values) {
        Field made{{name, shape, dimensions, units}, std::move(values)};
        made.about.attributes = {{"units", units}, {"standard_name", standard_name}};
        if (dimensions[0] == "cell" && standard_name != "cell_area" &&
            !standard_name.ends_with("itude")) {
            made.about.attributes.insert(
                {{"coordinates", "lat lon"}, {"cell_measures", "area: area"}});
        }
        return made;
    }
};

fields::State state_of(std::vector<Field> all, const fields::Names& without = {}) {
    std::erase_if(
        all, [&](const Field& one) { return std::ranges::count(without, one.about.name) > 0; });
    return {{fields::in_memory("air", std::move(all), "lat lon")}, {.norm = "energy"}};
}

Problem posed(const fields::State& state,
              const models::Choice& choice = {.time = "6h", .truncation = 21}) {
    fields::Remarks remarks;
    Problem problem = air::model_for(choice, state, remarks);
    pose(state, {.amplitude = {.value = 1e-4}}, problem);
    return problem;
}

TEST(AnyGrid, OnItsOwnGridItIsTheCoreItself) {
    const Weather weather;
    const fields::State state(weather.flat.labelled(weather.state));
    fields::Remarks remarks;
    const Problem problem = air::model_for({.time = "6h", .records = 2}, state, remarks);
    const arma::mat states =
        arma::join_rows(weather.state, weather.state + 0.1 * random_vectors(state.size(), 1, 0));
    const arma::cube expected = weather.flat.records(6 * air::hour, 2)(states);
    const arma::cube records = problem.records(states);
    EXPECT_LT(largest_difference(records.slice(0), expected.slice(0)), 1e-5);
    // The state's areas come from the spacing of its points, and are not quite the Gaussian
    // weights.
    EXPECT_LT(largest_difference(records.slice(1), expected.slice(1)),
              0.01 * largest_difference(expected.slice(1), expected.slice(0)));
    EXPECT_EQ(largest_difference(problem.model(states.col(1)), records.slice(1).col(1)), 0);
}

TEST(AnyGrid, FindsTheSameGrowthOnOtherGridsAndItsForecastsBearItOut) {
    const Weather weather;
    const Problem own{.model = weather.flat.model(6 * air::hour),
                      .state = weather.state,
                      .amplitude = 1e-4,
                      .norm = weather.flat.energy_norm(),
                      .stand_ins = {weather.flat.linearisation(weather.state, 6 * air::hour)}};
    const double best = perturb(own).growth(0);
    for (const fields::State& state : {state_of(weather.regular(5)), state_of(weather.mesh())}) {
        const Result result = perturb(posed(state));
        EXPECT_EQ(result.method, Method::adjoint);
        EXPECT_NEAR(result.growth(0), result.singular_values(0), 1e-3);
        EXPECT_NEAR(result.growth(0) / best, 0.95, 0.05);
    }
}

TEST(AnyGrid, KeepsTheDotProductIdentity) {
    const Problem problem = posed(state_of(Weather().regular(7.5)));
    const StandIn& linear = problem.stand_ins[0];
    const arma::vec x = random_vectors(problem.state.n_elem, 1, 1),
                    y = random_vectors(x.n_elem, 1, 2);
    EXPECT_NEAR(
        arma::dot(y, linear.expand(linear.tangent(linear.reduce(x)))) /
            arma::dot(x, linear.reduce_transpose(linear.transpose(linear.expand_transpose(y)))),
        1, 1e-10);
}

TEST(AnyGrid, FindsTheGroundOrItsPressureFromTheOther) {
    const Weather weather(2000);
    const air::Core& flat = weather.flat.core();
    const arma::vec pressure = weather.state.tail(2048);
    for (const fields::Names& without : {fields::Names{}, {"orog"}, {"ps"}}) {
        fields::Remarks remarks;
        const air::Air found(state_of(weather.regular(5), without), remarks);
        const air::Start start = air::start_from(found, flat, air::samplers_of(found, flat.sphere));
        const arma::vec state = weather.flat.to_state(start.state);
        EXPECT_LT(
            arma::stddev(arma::vec(start.orography) / air::gravity - arma::vec(weather.heights)),
            20);
        EXPECT_LT(arma::stddev(state.tail(2048) - pressure), 200);
        EXPECT_LT(arma::stddev(arma::vec(state - weather.state).head(16UL * 2048)), 0.5);
    }
}

TEST(AnyGrid, FindsTheAreasOfAnUnevenMesh) {
    const Weather weather;
    fields::Remarks remarks;
    const air::Air found(state_of(weather.mesh(0.5), {"area"}), remarks);
    const air::Core& flat = weather.flat.core();
    const air::Start start = air::start_from(found, flat, air::samplers_of(found, flat.sphere));
    EXPECT_NEAR(found.t.areas.back() / found.t.areas.front(), 3, 0.3);
    EXPECT_LT(arma::stddev(arma::vec(weather.flat.to_state(start.state)) - weather.state), 0.5);
}

TEST(AnyGrid, RefusesWhatIsNoWholeAtmosphere) {
    const Weather weather;
    EXPECT_THAT([&] { posed(state_of(weather.regular(5, 20))); }, fails_with("is regional"));
    EXPECT_THAT([&] { posed(state_of(weather.regular(10))); }, fails_with("too coarse"));
    EXPECT_THAT(([&] { posed(state_of(weather.regular(5)), {.time = "1d", .truncation = 42}); }),
                fails_with("lower --truncation"));
    EXPECT_THAT(([&] {
                    posed(state_of(weather.regular(5, -90, {850, 700, 500})));
                }),
                fails_with("has 3 from 850 to 500 hPa"));
    EXPECT_THAT([&] { posed(state_of(weather.regular(5)), {.time = "1 day"}); },
                fails_with("such as 24h"));
}

TEST(AnyGrid, StandsInForAModelWithOtherDiffusion) {
    const Weather weather;
    const air::Atmosphere model({.truncation = 21, .diffusion = 1 / (3 * air::hour)});
    const fields::State state(weather.flat.labelled(weather.state));
    Problem problem{.model = model.model(6 * air::hour),
                    .state = weather.state,
                    .amplitude = 1e-3,
                    .norm = model.energy_norm(),
                    .stand_ins = {model.linearisation(weather.state, 6 * air::hour)}};
    const double best = perturb(problem).growth(0);
    fields::Remarks remarks;
    problem.stand_ins = air::stand_ins_for(
        {}, state, [] { return 6 * air::hour; }, remarks);
    const Result result = perturb(problem, {.runs = 8});
    EXPECT_EQ(result.method, Method::stand_in);
    EXPECT_GT(std::log(result.growth(0)) / std::log(best), 0.95);

    problem.stand_ins = air::stand_ins_for({}, state, {}, remarks);
    EXPECT_THAT(([&] { perturb(problem, {.method = Method::stand_in, .runs = 8}); }),
                fails_with<ModelError>("--time 24h"));
}

} // namespace
} // namespace wingbeat::test
