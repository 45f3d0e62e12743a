#include "fields/made.hpp"
#include "fields/time.hpp"
#include "fields/units.hpp"

namespace wingbeat::test::made {
namespace {

constexpr const char* hours = "hours since 2000-01-01";

TEST(State, AConstantKnownByItsNameAloneIsLeftOutWithAWarning) {
    const std::string map = "lat=2 lon=2";
    const State state = state_of(
        globe() + Fields{field("t", map, {280}), field("lsm", map, {1}),
                         field("kind", map, {3}, "", {{"long_name", "Soil type"}}),
                         field("height", map, {90}, "m", standard("surface_altitude")),
                         field("area", map, {0.5}, "1", standard("sea_ice_area_fraction"))});
    EXPECT_THAT(state.data().names(), ElementsAre("t", "area"));
    EXPECT_THAT(state.warnings(), ElementsAre(HasSubstr("lsm, kind; --variables")));
}

TEST(State, ConstantsInAFileOfTheirOwnAreStillConstants) {
    const State state(
        {in_memory("core.nc", {field("ak", "edge=3", {1}), field("bk", "edge=3", {1})}),
         in_memory("tile1.nc", {field("T", "z=2 y=2 x=2", {270})}),
         in_memory("date.txt", {{{.shape = {3}}, {2001, 5, 17}}})},
        {});
    EXPECT_THAT(state.data().names(), ElementsAre("T"));
}

TEST(State, UnitsBeatTheNameOfADimension) {
    const State state =
        state_of({axis("t", {0, 1}, "m"), axis("lat", {0, 5}, "km"), field("h", "t=2 lat=2", {1})});
    EXPECT_EQ(state.data().variables[0].axis(0), Axis::other);
    EXPECT_EQ(state.data().variables[0].axis(1), Axis::other);
}

TEST(State, OfTwoTimesTheLaterIsPerturbedAndTheModelGetsBoth) {
    const Fields two{axis("time", {6, 0}, hours), field("t", "x=2 time=2", {1, 2, 3, 4})};
    const State state = state_of(two);
    EXPECT_THAT(state.data().values, ElementsAre(1, 3));
    EXPECT_THAT(state.with_earlier_times(Values{8, 9}).values, ElementsAre(8, 2, 9, 4));
    EXPECT_THAT(state.warnings(), ElementsAre(HasSubstr("--perturb-times")));
    EXPECT_THAT(state_of(two, {.times = Times::last}).warnings(), IsEmpty());
    EXPECT_EQ(state_of(two, {.times = Times::all}).size(), 4);
    EXPECT_FALSE(state_of(two, {.record = 0}).has_earlier_times());
}

TEST(State, SeveralMembersAreNotSilentlyOne) {
    const Fields ensemble{axis("time", {0, 6, 12}, hours),
                          field("t", "number=2 time=3", {1, 2, 3, 4, 5, 6})};
    EXPECT_THAT(state_of(ensemble, {.record = 0}).warnings(), ElementsAre(HasSubstr("--member")));
    const State one = state_of(ensemble, {.record = 1, .member = -1});
    EXPECT_THAT(one.data().values, ElementsAre(5));
    EXPECT_THAT(one.warnings(), IsEmpty());
    expect_refusal([&] { state_of(ensemble, {.member = 2}); }, "holds 2 members");
    const Fields member = globe() + Fields{field("t", "lat=2 lon=2", {1})};
    EXPECT_THAT(State({in_memory("a.nc", member), in_memory("b.nc", member)}, {}).warnings(),
                ElementsAre(HasSubstr("same points")));
}

TEST(State, ARecordIsOneInstantOnEveryTimeAxis) {
    const Fields late{axis("time", {0, 6, 12}, hours), field("t", "time=3", {1, 2, 3}),
                      axis("time1", {0.25, 0.5}, "days since 2000-01-01"),
                      field("q", "time1=2", {4, 5})};
    EXPECT_THAT(state_of(late, {.record = 1}).data().values, ElementsAre(2, 4));
    expect_refusal([&] { state_of(late, {.record = 0}); }, "time1");
    EXPECT_THAT(state_of(late, {.variables = {"t"}, .record = 0}).data().values, ElementsAre(1));
}

TEST(Time, EachCalendarHasItsOwnFebruary) {
    for (const auto& [calendar, days] :
         {std::pair("", 2), {"noleap", 1}, {"360_day", 3}, {"all_leap", 2}, {"julian", 2}}) {
        EXPECT_EQ(seconds_at("2000-03-01", calendar).value_or(0) -
                      seconds_at("2000-2-28", calendar).value_or(0),
                  days * 86400)
            << calendar;
    }
    EXPECT_EQ(seconds_at("1970-01-02T06:30:15Z"), 86400 + 6 * 3600 + 30 * 60 + 15);
    EXPECT_EQ(seconds_at("1970-01-01 06:00 +01:30"), 4.5 * 3600);
    EXPECT_EQ(seconds_at("1582-10-15").value_or(0) - seconds_at("1582-10-04").value_or(0), 86400);
}

TEST(Units, KnowTheSpellingsOfModels) {
    const auto change = [](const char* from, const char* to) {
        return conversion(from, to).value_or(Conversion{0});
    };
    EXPECT_DOUBLE_EQ(change("mb", "Pa").scale, 100);
    EXPECT_DOUBLE_EQ(change("deg C", "K").offset, 273.15);
    EXPECT_DOUBLE_EQ(change("cm/s", "m s**-1").scale, 0.01);
    EXPECT_DOUBLE_EQ(change("10**-5 s-1", "s-1").scale, 1e-5);
    EXPECT_DOUBLE_EQ(change("none", "m/s").scale, 1);
    EXPECT_DOUBLE_EQ(change("none", "%").scale, 100);
    EXPECT_FALSE(conversion("s", "1/s"));
    EXPECT_FALSE(conversion("gpm", "m2 s-2"));
}

TEST(Units, OnlyASalinityIsTheSameInThousandths) {
    for (const auto& [name, scale] : {std::pair("salinity", 1.0), {"hus", 1e-3}}) {
        const auto change = conversion(Variable{.name = name, .units = "1e-3"},
                                       Variable{.name = name, .units = "1"});
        EXPECT_DOUBLE_EQ(change.value_or(Conversion{0}).scale, scale);
    }
}

TEST(State, ConstantsAndMembersAreKnownByTheirDescriptions) {
    const auto described = [](const char* name, const char* text) {
        return field(name, "lat=2 lon=2", {1}, "", {{"long_name", text}});
    };
    const State state = state_of(
        globe() +
        Fields{described("zeta", "sea surface height"), described("z", "Geopotential at surface"),
               described("fc", "Coriolis parameter"), described("dA", "grid cell area"),
               described("pm", "curvilinear coordinate metric in XI"), described("FR_LAND", "")});
    EXPECT_THAT(state.data().names(), ElementsAre("zeta"));
    EXPECT_THAT(state.warnings(), ElementsAre(HasSubstr("z, fc, dA, pm, FR_LAND; --variables")));
    const Fields numbered{axis("e", {1, 2}, "", {{"long_name", "Ensemble member"}}),
                          field("t", "e=2 x=2", {1, 2, 3, 4})};
    for (const Fields& ensemble :
         {numbered, Fields{field("t", "perturbation=2 x=2", {1, 2, 3, 4})}}) {
        EXPECT_THAT(state_of(ensemble).warnings(), ElementsAre(HasSubstr("--member")));
        EXPECT_THAT(state_of(ensemble, {.member = 1}).data().values, ElementsAre(3, 4));
    }
}

} // namespace
} // namespace wingbeat::test::made
