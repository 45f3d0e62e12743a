#include "fields/layers.hpp"
#include "fields/made.hpp"
#include "fields/quantities.hpp"

namespace wingbeat::test::made {
namespace {

const Selection kinetic{.norm = "kinetic"};
const Selection total{.norm = "energy"};
constexpr const char* volume = "lev=2 lat=2 lon=2";

Fields air(const Field& levels) {
    return globe() + winds(volume) +
           Fields{levels, field("t", volume, {270}, "K", standard("air_temperature"))};
}

TEST(Energy, OnlyWhatRestsOnANameOrADefaultBringsAWarning) {
    EXPECT_THAT(Posed(state_of(air(axis("lev", {250, 750}, "hPa")), total)).warnings, IsEmpty());
    const Fields bare{axis("lat", {-30, 30}), axis("lev", {0.25, 0.75}),
                      field("u", "lev=2 lat=2", {1}, "none"), field("v", "lev=2 lat=2", {1}, "m/s"),
                      field("p", "lat=2", {1e5}, "Pa")};
    const Posed guessed(state_of(bare, kinetic));
    EXPECT_THAT(guessed.warnings,
                testing::UnorderedElementsAre(
                    HasSubstr("--norm-names u=u,v=v"), HasSubstr("--units 'u=m s-1'"),
                    HasSubstr("--units lat=degrees_north"), HasSubstr("--units lev=sigma_level"),
                    HasSubstr("--norm-names ps=NAME")));
    const Posed settled(state_of(
        bare, {.norm = "kinetic",
               .norm_names = {{"u", "u"}, {"v", "v"}, {"ps", "p"}},
               .units = {{"u", "cm/s"}, {"lat", "degrees_north"}, {"lev", "sigma_level"}}}));
    EXPECT_THAT(settled.warnings, IsEmpty());
    EXPECT_THAT(settled.weights(3, 2), near({0.125e-4, 0.125}));
}

TEST(Energy, TilesWeighAsTheyDoInOneFile) {
    const Posed whole(state_of(globe({10, 30, 40, 80}) + winds("lat=4 lon=2"), kinetic));
    const Posed tiled(State({in_memory("a.nc", globe({10, 30, 40}) + winds("lat=3 lon=2")),
                             in_memory("b.nc", globe({80}) + winds("lat=1 lon=2"))},
                            kinetic));
    EXPECT_THAT(tiled.weights(0, 6), near(whole.weights(0, 6)));
    EXPECT_THAT(tiled.weights(12, 2), near(whole.weights(6, 2)));
}

TEST(Energy, TilesWithoutCoordinatesNeedTheirOwnAreas) {
    const State state({in_memory("core.tile1.nc", winds("y=1 x=2")),
                       in_memory("core.tile2.nc", winds("y=1 x=2"))},
                      kinetic);
    expect_refusal([&] { return Posed(state); }, "lies on tiles");
    const PerEntry areas{{in_memory("grid.tile2.nc", {field("area", "y=1 x=2", {3, 4})}),
                          in_memory("grid.tile1.nc", {field("area", "y=1 x=2", {1, 2})})}};
    EXPECT_THAT(Posed(state, {.weights = {areas}}).weights(2, 4), near({0.05, 0.1, 0.15, 0.2}));
}

TEST(Energy, WithoutLatitudesTheAreasFollowTheGridsOwnAxes) {
    const Posed rotated(state_of(winds("rlat=2 rlon=1") + Fields{axis("rlat", {0, 60}, "degrees",
                                                                      standard("grid_latitude"))},
                                 kinetic));
    EXPECT_THAT(rotated.weights(0, 2), near({1.0 / 3, 1.0 / 6}));
    EXPECT_THAT(rotated.warnings, IsEmpty());
    const Posed stretched(
        state_of(winds("y=3 x=1") + Fields{axis("y", {0, 1000, 4000}, "km")}, kinetic));
    EXPECT_THAT(stretched.weights(0, 3), near({1.0 / 12, 2.0 / 12, 3.0 / 12}));
    EXPECT_THAT(stretched.warnings, ElementsAre(HasSubstr("on a plane")));
    EXPECT_THAT(Posed(state_of(winds("x=4"), kinetic)).weights(0, 4), near(Values(4, 0.125)));
    for (const char* layout : {"nVertices=6", "time=1 npix=12", "location=6"}) {
        expect_refusal([&] { return Posed(state_of(winds(layout), kinetic)); }, "lies on a mesh");
    }
}

TEST(Energy, WavesAndSeaWaterAreKnownByAnyOfTheirSigns) {
    expect_refusal([] { return Posed(state_of(winds("spc=3 complex=2"), kinetic)); }, "spectral");
    Fields waves = winds("m=2 n=2");
    waves[0].about.attributes["long_name"] = "Spherical harmonics of the wind";
    expect_refusal([&] { return Posed(state_of(waves, kinetic)); }, "spectral");
    expect_refusal(
        [] {
            return Posed(state_of(air(axis("lev", {5, 1500}, "dbar")), total));
        },
        "sea water");
    const Fields surface =
        globe() + Fields{field("u", "lat=2 lon=2", {1}, "m/s", {{"long_name", "eastward current"}}),
                         field("v", "lat=2 lon=2", {1}, "m/s"),
                         field("temp", "lat=2 lon=2", {10}, "degC")};
    expect_refusal([&] { return Posed(state_of(surface, total)); }, "sea water");
}

TEST(Energy, UnitsMayBeSpeltWithBracesOrWithoutSpaces) {
    for (const auto& [units, scale] : {std::pair("m s^{-1}", 1.0),
                                       {"ms-1", 1},
                                       {"ms**-1", 1},
                                       {"cms-1", 0.01},
                                       {"km h^{-1}", 1 / 3.6}}) {
        const State state =
            state_of(globe() + winds("lat=2 lon=2"), {.norm = "kinetic", .units = {{"u", units}}});
        EXPECT_THAT(Posed(state).weights(0, 1), near({0.125 * scale * scale})) << units;
    }
}

TEST(Energy, EachTileHasItsOwnSurfacePressure) {
    const auto tile = [](const std::string& name, const Values& latitudes, double pressure) {
        return in_memory(name, globe(latitudes) + winds(volume) +
                                   Fields{axis("lev", {0.25, 0.75}, "sigma_level"),
                                          field("ps", "lat=2 lon=2", {pressure}, "hPa")});
    };
    const Posed posed(State(
        {tile("south_2020.nc", {-30, -10}, 1000), tile("north_2020.nc", {30, 10}, 500)}, kinetic));
    EXPECT_NEAR(posed.problem.norm.weights[16] / posed.problem.norm.weights[0], 0.5, 1e-12);
}

TEST(Energy, AReducedGridHasTheAreasOfItsRowsAndAMeshNeedsItsOwn) {
    const auto points = [](const Values& latitudes) {
        return winds("n=6") + Fields{field("latCell", "n=6", latitudes, "degrees"),
                                     field("lonCell", "n=6", {0, 180, 0, 90, 180, 270}, "degrees")};
    };
    const Fields reduced = points({60, 60, 0, 0, 0, 0});
    EXPECT_THAT(Posed(state_of(reduced, kinetic)).weights(0, 6), near(Values(6, 0.5 / 6)));
    EXPECT_THAT(Posed(state_of(reduced), {.area_weights = true}).weights(0, 6),
                near(Values(6, 5.0 / 6)));
    const Fields mesh = points({60, 50, 0, 10, 20, 30});
    expect_refusal([&] { return Posed(state_of(mesh, kinetic)); }, "lies on a mesh");
    expect_refusal([&] { return Posed(state_of(winds("ncells=6"), kinetic)); }, "lies on a mesh");
    EXPECT_THAT(Posed(state_of(mesh + Fields{field("areaCell", "n=6", {5, 1}, "m^2")}, kinetic))
                    .weights(0, 2),
                near({0.25, 0.05}));
}

TEST(Energy, ALogarithmOfPressureHasAnyUnit) {
    for (const auto& [units, value] : {std::pair("ln(hPa)", std::log(800)),
                                       {"log10(Pa)", std::log10(8e4)},
                                       {"", std::log(800)},
                                       {"1", std::log(0.8)}}) {
        const State state = state_of(air(axis("lev", {0.25, 0.75}, "sigma_level")) +
                                         Fields{field("lnps", "lat=2 lon=2", {value}, units)},
                                     total);
        EXPECT_THAT(Posed(state).weights(0, 1), near({0.5 * 0.25 * 0.4})) << units;
        Remarks remarks;
        EXPECT_THAT(in_si_units(state, holders_of(state, "ps", remarks).at(0)).values,
                    near(Values(4, 8e4), 1e-6));
        const Profile levels =
            layers_of(state, state.data().variables[0], remarks).value_or(Layers()).pressures;
        EXPECT_THAT(levels.following, near({0.25, 0.75}));
    }
}

TEST(Energy, MetadataBeatAUsualName) {
    const Fields pressures = air(axis("lev", {250, 750}, "hPa"));
    for (const Field& other :
         {field("lsp", "lat=2 lon=2", {0.002}, "m"), field("sp", "lat=2 lon=2", {5}, "m/s"),
          field("ps", "lat=2 lon=2", {1e5}, "Pa", {{"long_name", "Sea level pressure"}})}) {
        EXPECT_THAT(state_of(pressures + Fields{other}, total).data().names(),
                    ElementsAre("u", "v", "t"));
    }
    Fields theta = pressures;
    theta.back().about.attributes = {{"description", "perturbation potential temperature"}};
    expect_refusal([&] { state_of(theta, total); }, "is described as perturbation potential");
}

TEST(Energy, WhatCannotBeWeighedIsRefused) {
    Fields sea = air(axis("lev", {5, 25}, "m", {{"positive", "down"}}));
    sea.back().about.attributes = {};
    expect_refusal([&] { return Posed(state_of(sea, total)); }, "sea water");
    expect_refusal(
        [&] {
            return Posed(state_of(air(axis("lev", {-0.75, -0.25})), kinetic));
        },
        "cannot tell the mass of the levels");
    const Fields waves = winds("nsp=3 nc2=2");
    expect_refusal([&] { return Posed(state_of(waves, kinetic)); }, "spectral");
    expect_refusal([&] { return Posed(state_of(waves), {.amplitude = {"u", 1}}); }, "spectral");
    expect_refusal([&] { return Posed(state_of(waves), {.lower = {{{}, 0}}}); }, "spectral");
    EXPECT_THAT(Posed(state_of(waves)).warnings, ElementsAre(HasSubstr("spectral")));
}

TEST(Region, LevelsCountInOneUnitAndAMeanByAreaAndMass) {
    const State state = state_of(
        {axis("p", {250, 500, 850}, "hPa"), axis("plev", {50, 50000}, "Pa"),
         axis("z", {300, 500}, "m", {{"positive", "up"}}), axis("lat", {0, 60}, "degrees_north"),
         field("t", "p=3 lat=2", {1}), field("q", "plev=2", {1}), field("u", "z=2", {1})},
        {.variables = {"t", "q", "u"}});
    const Region region{{"lev", 40, 600}};
    const auto values = [](const arma::vec& vector) {
        return Values(vector.begin(), vector.end());
    };
    EXPECT_THAT(values(mask_of(state, region)), ElementsAre(1, 1, 1, 1, 0, 0, 0, 1, 0, 0));
    Remarks remarks;
    EXPECT_THAT(values(27 * mean_weights(state, "t", region, remarks)),
                near({10, 5, 8, 4, 0, 0, 0, 0, 0, 0}));
}

} // namespace
} // namespace wingbeat::test::made
