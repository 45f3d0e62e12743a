#include "fields/made.hpp"

namespace wingbeat::test::made {
namespace {

Fields at_hours(const Values& times, const Values& values, Attributes attributes = {},
                const std::string& units = "hours since 2000-01-01") {
    return {axis("time", times, units), field("t", fmt::format("time={} x=2", times.size()), values,
                                              "K", std::move(attributes))};
}

TEST(Forecast, EndsAtTheInstantOfTheFirst) {
    const State state = state_of(at_hours({0}, {1, 2}));
    Forecasts forecasts(state);
    EXPECT_EQ(forecasts.read(source(at_hours({6}, {3, 4}))).window, 6 * 3600);
    EXPECT_THAT(
        forecasts.read(source(at_hours({0.25}, {5, 6}, {}, "days since 2000-01-01"))).values,
        ElementsAre(5, 6));
    for (const double end : {0.0, 5.999, 7.0}) {
        expect_refusal([&] { forecasts.read(source(at_hours({end}, {3, 4}))); }, "stopped early");
    }
    expect_refusal(
        [&] {
            forecasts.read(source(at_hours({6}, {3, 4}, {}, "hours since 1999-12-31")));
        },
        "24 hours before");
}

TEST(Forecast, IsNoStatisticOverTime) {
    const State state = state_of(at_hours({0}, {1, 2}));
    const auto warning = [&](const Fields& output) {
        return Forecasts(state).read(source(output)).warning;
    };
    const auto with = [](const char* methods) {
        return at_hours({3}, {3, 4}, {{"cell_methods", methods}});
    };
    EXPECT_THAT(warning(with("area: time: mean")), HasSubstr("mean over time"));
    EXPECT_THAT(warning(with("time:maximum (interval: 1 h)")), HasSubstr("maximum"));
    EXPECT_EQ(warning(with("area: mean time: point")), "");
    for (const auto& [key, text] :
         Attributes{{"GRIB_stepType", "avg"},
                    {"online_operation", "average"},
                    {"time_avg_info", "average_T1,average_T2,average_DT"}}) {
        EXPECT_THAT(warning(at_hours({3}, {3, 4}, {{key, text}})), HasSubstr("mean over time"));
    }
    EXPECT_EQ(warning(at_hours({3}, {3, 4}, {{"GRIB_stepType", "instant"}})), "");
    Fields bounded = at_hours({3}, {3, 4}) + Fields{field("ends", "time=1 two=2", {0, 6})};
    bounded[0].about.attributes["bounds"] = "ends";
    EXPECT_THAT(warning(bounded), HasSubstr("mean"));
    const Records beside = Forecasts(state).read(
        {in_memory("a.nc", at_hours({3}, {7, 8})), in_memory("b.nc", with("time: mean"))});
    EXPECT_THAT(beside.values, ElementsAre(7, 8));
    EXPECT_EQ(beside.warning, "");
}

TEST(Forecast, IsTheSameQuantityAtTheSameLevel) {
    const State state =
        state_of({field("p", "", {500}, "hPa"),
                  field("t", "x=2", {1}, "K",
                        {{"coordinates", "p"}, {"standard_name", "air_temperature"}})});
    const auto read = [&](const Field& levels, const Attributes& attributes = {}) {
        return Forecasts(state)
            .read(source({levels, field("t", "lev=2 x=2", {1, 2, 3, 4}, "K", attributes)}))
            .values;
    };
    EXPECT_THAT(read(axis("lev", {85000, 50000}, "Pa")), ElementsAre(3, 4));
    expect_refusal([&] { read(axis("lev", {850, 700}, "hPa")); }, "lacks the state's p = 500");
    expect_refusal([&] { read(axis("lev", {850, 500}, "m")); }, "is in m");
    expect_refusal(
        [&] {
            read(axis("lev", {850, 500}, "hPa"), standard("air_potential_temperature"));
        },
        "--output-names");
}

TEST(Forecast, OfAStateOfTwoTimesBeginsAtTheLater) {
    const State state = state_of(at_hours({0, 6}, {1, 2, 3, 4}));
    EXPECT_THAT(Forecasts(state).read(source(at_hours({12}, {5, 6}))).values, ElementsAre(5, 6));
    EXPECT_THAT(Forecasts(state).read(source(at_hours({0, 6, 12}, {1, 2, 3, 4, 5, 6}))).values,
                ElementsAre(3, 4, 5, 6));
}

TEST(Companions, AFillValueIsAWeightOfZero) {
    const State state = state_of({field("t", "x=3", {1})});
    const PerEntry masked{source({field("w", "x=3", {NAN, 2, NAN})})};
    const Posed posed(state, {.weights = {masked}, .target = masked});
    EXPECT_THAT(posed.weights(0, 3), ElementsAre(0, 2, 0));
    EXPECT_EQ(arma::accu(posed.problem.norm.target), 2);
    EXPECT_THAT(posed.warnings, ElementsAre(HasSubstr("fill values at 2 points")));
}

} // namespace
} // namespace wingbeat::test::made
