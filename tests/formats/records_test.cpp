#include "formats/cdl.hpp"

namespace wingbeat::test {
namespace {

class Records : public Cdl {
  protected:
    /// A variable of two points at these times.
    io::Path series(const std::string& name, const std::string& times, const std::string& values,
                    const std::string& variable = "t",
                    const std::string& since = "hours since 2000-01-01") {
        return netcdf(
            name,
            fmt::format(R"(dimensions: time = UNLIMITED; x = 2; variables: double time(time);
            time:units = "{0}"; double {1}(time, x); data: time = {2}; {1} = {3};)",
                        since, variable, times, values),
            "nc3");
    }
};

TEST_F(Records, ComeInTheOrderOfTheirTimesFromAnyNumberOfFiles) {
    const io::StateFile state(series("state.nc", "0", "0, 0"));
    series("out/a.nc", "0.5", "7, 8", "t", "days since 2000-01-01 12:00");
    series("out/b.nc", "6, 12, 18", "1, 2, 3, 4, 5, 6");
    series("out/restart.nc", "24", "7, 8");
    const io::Records all = read_forecast(state, {directory / "out"});
    expect_values(all.values, {1, 2, 3, 4, 5, 6, 7, 8});
    EXPECT_EQ(all.warning, "");
    const io::Records last = read_forecast(state, {directory / "out"}, true);
    expect_values(last.values, {7, 8});
    EXPECT_EQ(last.times, 4);
}

TEST_F(Records, UnevenTimesLeaveOnlyTheLast) {
    const io::StateFile state(series("state.nc", "0", "0, 0"));
    const io::Path path = series("out.nc", "6, 12, 24", "1, 2, 3, 4, 5, 6");
    const io::Records records = read_forecast(state, {path});
    expect_values(records.values, {5, 6});
    EXPECT_THAT(
        records.warning,
        testing::HasSubstr("not equally spaced: a step of 12 hours follows steps of 6 hours"));
    EXPECT_EQ(read_states(state, path).size(), 6);
}

TEST_F(Records, FilesWithoutTimesFollowTheNumbersInTheirNames) {
    const io::StateFile state(file("0.5\n0.5\n"));
    create_directory(directory / "out");
    for (const int step : {10, 9, 11}) {
        io::write_file(directory / "out" / fmt::format("step{}.txt", step),
                       fmt::format("{0} {0}.5\n", step));
    }
    expect_values(read_forecast(state, {directory / "out"}).values, {9, 9.5, 10, 10.5, 11, 11.5});
}

TEST_F(Records, TextComesInBlocksOrRows) {
    const io::Values all{1, 2, 3, 4, 5, 6, 7, 8};
    const io::StateFile grid(file("0.5 0.5\n0.5 0.5\n"));
    for (const char* text :
         {"1 2\n3 4\n\n5 6\n7 8\n", "time = 1\n1 2\n3 4\ntime = 2\n5 6\n7 8\n"}) {
        expect_values(read_forecast(grid, {file(text)}).values, all);
    }
    expect_refusal([&] { read_forecast(grid, {file("1 2\n3 4\n5 6\n")}); }, "shape (3, 2)");
    const io::StateFile column(file("0.5\n0.5\n0.5\n0.5\n"));
    for (const char* text : {"1\n2\n3\n4\n5\n6\n7\n8\n", "1 2 3 4\n5 6 7 8\n"}) {
        expect_values(read_forecast(column, {file(text)}).values, all);
    }
    expect_refusal([&] { read_forecast(column, {file("1 5\n2 6\n3 7\n4 8\n")}); }, "shape (4, 2)");
}

TEST_F(Records, LongRowsMayBeWrapped) {
    const io::StateFile column(file("0.5\n0.5\n0.5\n0.5\n"));
    for (const char* text : {"1 2 3\n4\n", "1 2\n3 4\n", "9 9 9\n9\n1 2 3\n4\n"}) {
        expect_values(read_forecast(column, {file(text)}, true).values, {1, 2, 3, 4});
    }
    expect_refusal([&] { read_forecast(column, {file("1 2 3\n4 5\n6 7 8\n")}); }, "line 2");
    const io::StateFile grid(file("0.5 0.5 0.5\n0.5 0.5 0.5\n"));
    expect_values(read_forecast(grid, {file("1 2\n3\n4 5\n6\n")}).values, {1, 2, 3, 4, 5, 6});
    expect_refusal([&] { read_forecast(grid, {file("1 4\n2 5\n3 6\n")}); }, "shape (3, 2)");
}

TEST_F(Records, TimesMayBeSpeltOut) {
    const auto at = [&](const std::string& hour) {
        return netcdf(hour + ".nc",
                      "dimensions: Time = 1; n = 19; x = 2; variables: char Times(Time, n); "
                      "double t(Time, x); data: t = 1, 2; Times = \"2001-05-17_" +
                          hour + ":00:00\";");
    };
    EXPECT_EQ(read_forecast(io::StateFile(at("06")), {at("09")}).window, 3 * 3600);
}

TEST_F(Records, OtherFilesOfADirectoryPassThrough) {
    series("restart/core.nc", "0", "1, 2");
    for (const char* clock : {"2 (calendar)\n2001 5 17 start\n", "2001 5 17\n", ""}) {
        io::write_file(directory / "restart/clock.res", clock);
        const io::StateFile state(directory / "restart");
        state.write_state(directory / "in", io::Values{3, 4});
        EXPECT_EQ(file_size(directory / "in/clock.res"), std::string(clock).size());
        expect_values(read_forecast(state, {directory / "in"}).values, {3, 4});
    }
}

TEST_F(Records, OneOfSeveralTimesIsTheStateAndAllThatIsWritten) {
    const io::Path path = series("state.nc", "0, 6, 12", "1, 2, 3, 4, 5, 6");
    EXPECT_THAT(io::StateFile(path).warnings(),
                testing::ElementsAre(testing::HasSubstr("3 times")));
    const io::StateFile state({path}, io::Selection{.record = -2});
    expect_values(state.data().values, {3, 4});
    state.write_state(directory / "in.nc", io::Values{8, 9});
    const io::StateFile written(directory / "in.nc");
    expect_values(written.data().values, {8, 9});
    expect_values(written.field("time").values, {6});
    expect_refusal([&] { io::StateFile({path}, io::Selection{.record = 3}); }, "holds 3 times");
}

TEST_F(Records, PackingIsWeighedAgainstThePerturbation) {
    const io::StateFile state(series("state.nc", "0", "0, 0"));
    const io::Records output = read_forecast(
        state,
        {netcdf(
            "out.nc",
            "dimensions: x = 2; variables: short t(x); t:scale_factor = 0.01; data: t = 1, 2;")});
    EXPECT_THAT(packing_warning(state, output, io::Values{0.02, -0.02}),
                testing::HasSubstr("packs 't'"));
    EXPECT_EQ(packing_warning(state, output, io::Values{0.1, -0.1}), "");
    EXPECT_EQ(packing_warning(state, output, state.data().values), "");
}

TEST_F(Records, OutputMayHaveOtherNames) {
    const io::StateFile state({series("state.nc", "0", "0, 0")},
                              io::Selection{.output_names = {{"t", "temp"}}});
    const io::Path output = series("out.nc", "6", "1, 2", "temp");
    expect_values(read_forecast(state, {output}).values, {1, 2});
    expect_refusal([&] { read_forecast(io::StateFile(state.name()), {output}); }, "--output-names");
}

TEST_F(Records, AStateInSeveralFilesIsWrittenAndReadAsADirectory) {
    const io::StateFile state({series("tile1.nc", "0", "1, 2"), series("tile2.nc", "0", "3, 4"),
                               series("wind.nc", "0", "5, 6", "u")},
                              {});
    EXPECT_EQ(state.data().names(), io::Names({"tile1/t", "tile2/t", "u"}));
    io::Values values{6, 5, 4, 3, 2, 1};
    state.write_state(directory / "in", values);
    expect_values(io::StateFile(directory / "in/tile2.nc").data().values, {4, 3});
    expect_values(read_forecast(state, {directory / "in"}).values, values);
    values.insert(values.end(), {1, 2, 3, 4, 5, 6});
    for (const char* name : {"fast.nc", "fast.npy", "fast.csv"}) {
        state.check_increments(directory / name, 2);
        state.write_increments(directory / name, values);
        expect_values(read_increments(state, directory / name), values);
    }
    EXPECT_THAT(perturbed_variables(state.paths(), directory / "fast.nc"),
                testing::UnorderedElementsAreArray(state.data().names()));
    remove(directory / "in/tile2.nc");
    expect_refusal([&] { read_forecast(state, {directory / "in"}); }, "no variable 'tile2/t'");
}

TEST_F(Records, ArraysInSeveralFilesAreNamedAfterThem) {
    io::write_file(directory / "u.txt", "1.5\n2.5\n");
    io::write_file(directory / "v.txt", "3.5\n4.5\n5.5\n");
    const io::StateFile state({directory / "v.txt", directory / "u.txt"}, {});
    EXPECT_EQ(state.range_of("u").first, 3);
    state.write_state(directory / "in", state.data().values);
    expect_values(read_forecast(state, {directory / "in"}).values, {3.5, 4.5, 5.5, 1.5, 2.5});
}

} // namespace
} // namespace wingbeat::test
