#include "formats/cdl.hpp"

namespace wingbeat::test {
namespace {

class Matching : public Cdl {
  protected:
    io::StateFile temperature() {
        return io::StateFile(map("state.nc", R"(double t(lat, lon); t:units = "K";
            t:standard_name = "air_temperature";)",
                                 "t = 1, 2, 3, 4, 5, 6;"));
    }
};

TEST_F(Matching, EveryReaderFollowsCoordinatesUnderOtherNamesAndInAnotherOrder) {
    const io::StateFile state = temperature();
    const io::Path other = netcdf("other.nc", R"(dimensions: a = 3; b = 2; variables:
        double a(a); a:units = "degrees_east"; double b(b); b:standard_name = "latitude";
        b:units = "radians"; double ta(a, b); ta:units = "degC"; ta:standard_name = "air_temperature";
        data: a = -120, 0, 120; b = 1.0472, -0.5236; ta = 6, 3, 4, 1, 5, 2;)");
    const io::Values plain{1, 2, 3, 4, 5, 6};
    const io::Values kelvin{274.15, 275.15, 276.15, 277.15, 278.15, 279.15};
    expect_values(read_weights(state, other), plain);
    expect_values(per_entry(state, open_per_entry(state, other), io::Measure::difference), plain);
    expect_values(read_increments(state, other), plain);
    expect_values(read_states(state, other), kelvin);
    expect_values(read_forecast(state, {other}).values, kelvin);
}

TEST_F(Matching, RefusesWhatLiesElsewhereOrMeasuresSomethingElse) {
    const io::StateFile state = temperature();
    const auto read = [&](const std::string& variables, const std::string& axes) {
        return read_states(state, map("other.nc", variables, "", axes));
    };
    expect_refusal([&] { read("double t(lat, lon);", "lat = -30, 60; lon = 60, 180, 300;"); },
                   "lacks the state's lon = 0");
    expect_refusal([&] { read(R"(double t(lat, lon); t:units = "m/s";)", "lat = -30, 60;"); },
                   "units 'm/s' cannot be converted");
    expect_refusal([&] { read("double t(lev, lon);", "lat = -30, 60;"); },
                   "shape (2, 3) over lev, lon");
    expect_refusal([&] { read("double t(lev, lat, lon);", "lat = -30, 60;"); }, "shape (2, 2, 3)");
    expect_refusal([&] { read("double q(lat, lon);", "lat = -30, 60;"); },
                   "no variable 't'; it has lat, lon, q");
}

TEST_F(Matching, LevelsMatchAcrossUnitsAndAmongOthers) {
    const io::StateFile state(netcdf("state.nc", R"(dimensions: p = 2; variables: float p(p);
        p:units = "mb"; double q(p); q:units = "g/kg"; data: p = 850, 500; q = 1, 1;)"));
    expect_values(read_states(state, netcdf("other.nc", R"(dimensions: plev = 3; variables:
        float plev(plev); plev:units = "Pa"; double q(plev); q:units = "kg kg**-1";
        data: plev = 25000, 50000, 85000; q = 0.001, 0.002, 0.003;)")),
                  {3, 2});
}

TEST_F(Matching, ASingleLevelMustBeTheSame) {
    const auto at = [&](const std::string& level) {
        return map(level + ".nc",
                   R"(float p; p:units = "hPa"; double t(lat, lon); t:coordinates = "p";)",
                   "p = " + level + ";");
    };
    expect_refusal([&] { read_states(io::StateFile(at("500")), at("850")); },
                   "lacks the state's p = 500");
}

TEST_F(Matching, ASquareGridIsNeverGuessed) {
    const io::StateFile state(netcdf(
        "state.nc",
        "dimensions: lat = 2; lon = 2; variables: double t(lat, lon); data: t = 1, 2, 3, 4;"));
    expect_values(
        read_weights(
            state,
            netcdf("xy.nc",
                   "dimensions: x = 2; y = 2; variables: double w(x, y); data: w = 1, 3, 2, 4;")),
        {1, 2, 3, 4});
    expect_refusal(
        [&] {
            read_weights(
                state,
                netcdf("n.nc", "dimensions: n = 2; variables: double w(n); data: w = 1, 2;"));
        },
        "could be any");
}

TEST_F(Matching, ACurvilinearGridMustAgreePointByPoint) {
    const auto ocean = [&](const std::string& name, const std::string& latitudes) {
        return netcdf(name,
                      R"(dimensions: y = 2; x = 2; variables: float nav_lat(y, x); double t(y, x);
            t:coordinates = "nav_lat"; data: t = 1, 2, 3, 4; nav_lat = )" +
                          latitudes + ";");
    };
    const io::StateFile state(ocean("state.nc", "10, 11, 20, 21"));
    expect_values(read_states(state, ocean("rounded.nc", "10.001, 11, 20, 21")), {1, 2, 3, 4});
    expect_refusal([&] { read_states(state, ocean("flipped.nc", "20, 21, 10, 11")); },
                   "'nav_lat' is 20 at t[0, 0]");
}

TEST_F(Matching, WeightsOverLevelsServeBesideASurfaceField) {
    const io::StateFile state(
        netcdf("state.nc",
               "dimensions: lev = 2; cell = 2; variables: double t(lev, cell); double ps(cell);"));
    const io::Path grid =
        netcdf("grid.nc", R"(dimensions: lev = 2; cell = 2; variables: double dp(lev);
        double area(cell); double volume(lev, cell); data: dp = 2, 4; area = 5, 7; volume = 1, 2, 3, 6;)");
    expect_values(read_weights(state, grid.string() + ":dp"), {2, 2, 4, 4, 1, 1});
    expect_values(read_weights(state, grid.string() + ":area"), {5, 7, 5, 7, 5, 7});
    expect_values(read_weights(state, grid.string() + ":volume"), {1, 2, 3, 6, 2, 4});
    expect_refusal([&] { read_weights(state, grid); }, "FILE:VARIABLE");
    expect_refusal([&] { read_weights(state, grid.string() + ":mass"); },
                   "it has dp, area, volume");
}

TEST_F(Matching, StaggeredPointsTakeTheWeightOfANeighbour) {
    const io::StateFile state(
        netcdf("state.nc", R"(dimensions: xh = 2; xq = 3; variables: double xh(xh);
        double xq(xq); double h(xh); double u(xq); data: xh = 1, 3; xq = 0, 2, 4;)"));
    expect_values(
        read_weights(state, netcdf("w.nc", "dimensions: xh = 2; variables: double xh(xh); double "
                                           "w(xh); data: xh = 3, 1; w = 7, 5;")),
        {5, 7, 5, 5, 7});
}

} // namespace
} // namespace wingbeat::test
