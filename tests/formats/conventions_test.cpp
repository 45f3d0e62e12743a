#include "formats/cdl.hpp"
#include "formats/netcdf/netcdf_file.hpp"

namespace wingbeat::test {
namespace {

using Conventions = Cdl;

TEST_F(Conventions, ConstantsOfTheGridAreNoPartOfTheState) {
    const io::Path path =
        map("state.nc", R"(double lev(lev); lev:formula_terms = "ap: c1 b: c2 ps: ps";
        double c1(lev); double c2(lev); double thickness(lev); double quadrature(lat); double cell_area(lat, lon);
        double landmask(lat, lon); double kind(lat, lon); kind:flag_meanings = "sea land";
        double ps(lat, lon); double t(lev, lat, lon);)",
            "");
    EXPECT_EQ(io::StateFile(path).data().names(), io::Names({"ps", "t"}));
    const io::Path two_scales =
        netcdf("l96.nc", "dimensions: k = 4; j = 3; variables: double slow(k); double fast(k, j);");
    EXPECT_EQ(io::StateFile(two_scales).data().names(), io::Names({"slow", "fast"}));
}

TEST_F(Conventions, AnArrayOfIncrementsMayCoverTheConstantsToo) {
    const io::Path path = map("state.nc", "double gw(lat); double t(lat, lon);", "");
    EXPECT_EQ(perturbed_variables({path}, file("1\n2\n3\n4\n5\n6\n7\n8\n")),
              io::Names({"gw", "t"}));
    EXPECT_EQ(perturbed_variables({path}, file("1\n2\n3\n4\n5\n6\n")), io::Names{"t"});
}

TEST_F(Conventions, EachGroupHasItsOwnLatitude) {
    const std::string group =
        "{dimensions: lat = 2; variables: double lat(lat); double t(lat); data: lat = ";
    const io::StateFile state(
        netcdf("state.nc", "group: air " + group + "0, 10;} group: ice " + group + "70, 80;}"),
        {"ice/t"});
    expect_values(state.data().variables[0].coordinate(io::Axis::latitude)->values, {70, 80});
}

TEST_F(Conventions, MarksOfMissingValuesReachTheModelAsTheyWere) {
    const io::StateFile state(map("state.nc",
                                  R"(float t(lat, lon); t:_FillValue = -1.f; t:missing_value = -2.;
        t:valid_max = 0.1; float s(lat, lon);)",
                                  "t = -1, -2, 7, 0.1, 0, 0; s = 1e36, 35, 35, 35, 35, 35;"));
    expect_values(state.data().values, {NAN, NAN, NAN, 0.1F, 0, 0, NAN, 35, 35, 35, 35, 35});
    EXPECT_THAT(state.warnings(), testing::ElementsAre(testing::HasSubstr("'s' holds 1e+36")));
    state.write_state(directory / "in.nc", state.data().values);
    const io::NetcdfFile written(directory / "in.nc");
    expect_values(read_raw(written, written.variable("t"), {}), {-1, -2, -1, 0.1F, 0, 0});
    EXPECT_EQ(read_raw(written, written.variable("s"), {})[0], 1e36F);
}

TEST_F(Conventions, AttributesFollowTheNewValues) {
    for (const char* kind : {"nc3", "nc4"}) {
        const io::StateFile state(
            netcdf("state.nc", R"(dimensions: x = 3; variables: double q(x); q:units = "1";
            q:valid_range = 0., 1.; q:actual_range = 0.2, 0.4; q:checksum = "AB"; q:least_significant_digit = 1;
            int mask(x); mask:checksum = "CD"; :md5 = "EF"; data: q = 0.2, 0.4, _; mask = 1, 1, 0;)",
                   kind));
        for (const double least : {-0.5, 0.25}) {
            state.write_state(directory / "in.nc", io::Values{least, 0.75, NAN});
            const io::NetcdfFile written(directory / "in.nc");
            const io::NetcdfVariable& q = written.variable("q");
            EXPECT_EQ(q.attribute_names(), io::Names({"units", "valid_range", "actual_range"}));
            expect_values(q.numbers("valid_range"), {std::min(least, 0.0), 1});
            expect_values(q.numbers("actual_range"), {least, 0.75});
            EXPECT_EQ(written.variable("mask").text("checksum"), "CD");
            EXPECT_EQ(io::NetcdfVariable{written.id()}.text("md5"), "");
        }
        state.write_increment(directory / "in.nc", io::Values{-3, 4, NAN});
        expect_values(io::StateFile(directory / "in.nc").data().values, {-3, 4, 0});
    }
}

TEST_F(Conventions, AnUnpackedValueIsNeverTakenForTheFill) {
    const io::StateFile state(
        netcdf("state.nc", R"(dimensions: x = 3; variables: byte t(x); t:_Unsigned = "true";
        t:_FillValue = 0b; t:scale_factor = 0.5; t:add_offset = -40.; data: t = 0, 80, -56;)"));
    state.write_state(directory / "in.nc", state.data().values);
    expect_values(read_states(state, directory / "in.nc"), {NAN, 0, 60});
}

TEST_F(Conventions, AValidRangeCanSayThatCountsAreUnsigned) {
    for (const std::string range : {"0s, 255s", "0b, -1b"}) {
        const io::StateFile state(
            netcdf("state.nc", "dimensions: x = 2; variables: byte t(x); t:scale_factor = 0.5; "
                               "t:valid_range = " +
                                   range + "; data: t = 80, -56;"));
        expect_values(state.data().values, {40, 100});
    }
}

TEST_F(Conventions, AHugeVariableThatWasNeverWrittenIsRefusedAtOnce) {
    const io::StateFile state(netcdf(
        "state.nc", "dimensions: x = 2; n = 1000000000; variables: double t(x); int label(n); "
                    "label:_ChunkSizes = 65536; label:_DeflateLevel = 1; data: t = 1, 2;"));
    expect_refusal([&] { state.write_state(directory / "in.nc", state.data().values); }, "'label'");
}

TEST_F(Conventions, WhatPassesThroughKeepsItsTypeChunksAndFilters) {
    const io::StateFile state(netcdf(
        "state.nc",
        R"(types: byte enum sky {clear = 0, cloudy = 5}; compound site {int id; double place(2);}; int(*) row;
        dimensions: x = 3;
        variables: double t(x); sky cover(x); site first; row rows; int n(x); n:_ChunkSizes = 2; n:_DeflateLevel = 6; n:_Fletcher32 = "true";
        data: t = 1, 2, 3; cover = clear, cloudy, clear; n = 4, 5, 6;
        first = {7, {1, 2}}; rows = {1, 2, 3};)"));
    state.write_state(directory / "in.nc", state.data().values);
    const auto dump = [&](const char* name) {
        EXPECT_EQ(std::system(fmt::format("cd '{}' && ncdump -s -n x {} | grep -v NoFill >dump",
                                          directory.string(), name)
                                  .c_str()),
                  0);
        return io::read_file(directory / "dump");
    };
    EXPECT_EQ(dump("in.nc"), dump("state.nc"));
}

/// The files are sparse, so they take no room.
TEST_F(Conventions, RecordsTooLargeForAClassicPerturbationFileGetALargerKind) {
    const io::Path path = directory / "state.nc";
    io::NetcdfFile made(path, NC_CLOBBER);
    std::array<int, 2> axes{};
    int id = 0;
    made.check(nc_set_fill(made.id(), NC_NOFILL, &id));
    made.check(nc_def_dim(made.id(), "time", NC_UNLIMITED, axes.data()));
    made.check(nc_def_dim(made.id(), "x", 1000, &axes[1]));
    for (const char* name : {"rain", "snow"}) {
        made.check(nc_def_var(made.id(), name, NC_DOUBLE, 2, axes.data(), &id));
    }
    made.check(nc_enddef(made.id()));
    const double value = 1;
    made.check(nc_put_var1_double(made.id(), id, io::Shape{300'000, 999}.data(), &value));
    made.close();
    const io::Path trial = directory / "trial.nc";
    dynamic_cast<io::Reader&>(*io::open_all({path})[0]).writer({})->rehearse(trial, 1);
    EXPECT_EQ(io::read_file(trial, 4), "CDF\2");
}

TEST_F(Conventions, AWholeEnsembleMayBeTheState) {
    const io::StateFile state(netcdf(
        "state.nc",
        "dimensions: member = 2; x = 2; variables: double t(member, x); data: t = 1, 2, 3, 4;"));
    for (io::Values increments : {io::Values{1, 2, 3, 4}, io::Values{1, 2, 3, 4, 5, 6, 7, 8}}) {
        state.write_increments(directory / "fast.nc", increments);
        expect_values(read_increments(state, directory / "fast.nc"), increments);
    }
}

TEST_F(Conventions, AStateFromAnEnsembleKeepsItsOwnMember) {
    const io::StateFile state(
        netcdf("state.nc", "dimensions: member = 1; x = 2; variables: int member(member); double "
                           "t(member, x); data: member = 7; t = 1, 2;"));
    io::Values increments{1, 2, 3, 4};
    state.write_increments(directory / "fast.nc", increments);
    expect_values(read_increments(state, directory / "fast.nc"), increments);
    const io::NetcdfFile written(directory / "fast.nc");
    EXPECT_EQ(written.variable("member").text("standard_name"), "realization");
    expect_values(read_raw(written, written.variable("state_member"), {}), {7});
}

} // namespace
} // namespace wingbeat::test
