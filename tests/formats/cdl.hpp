// NetCDF files for tests, from their text form.
#pragma once

#include "fields/selection.hpp"
#include "formats/companions.hpp"
#include "scratch.hpp"

#include <fmt/format.h>

namespace wingbeat::test {

class Cdl : public Scratch {
  protected:
    io::Path netcdf(const std::string& name, const std::string& text, const char* kind = "nc4") {
        io::Path path = directory / name;
        create_directories(path.parent_path());
        const io::Path source = file("netcdf x {" + text + "}");
        EXPECT_EQ(std::system(fmt::format("ncgen -x -k {} -o '{}' '{}'", kind, path.string(),
                                          source.string())
                                  .c_str()),
                  0);
        return path;
    }

    /// Two latitudes and three longitudes, with further declarations and data.
    io::Path map(const std::string& name, const std::string& variables, const std::string& data,
                 const std::string& axes = "lat = -30, 60; lon = 0, 120, 240;") {
        return netcdf(name, "dimensions: time = UNLIMITED; lev = 2; lat = 2; lon = 3; variables: "
                            "float lat(lat); float lon(lon);" +
                                variables + " data: " + axes + data);
    }

    static io::Values read_weights(const io::State& state, const io::Path& path) {
        return per_entry(state, io::open_per_entry(state, path), io::Measure::number);
    }

    static io::Names perturbed_variables(const std::vector<io::Path>& state, const io::Path& set) {
        io::Remarks ignored;
        return selection_for(io::open_all(state), {io::open_all({set}, io::Expected{})}, {},
                             ignored)
            .variables;
    }

    template <class Call> static void expect_refusal(Call call, const std::string& cause) {
        EXPECT_THAT(call, testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(cause)));
    }

    static void expect_values(const io::Values& found, const io::Values& expected) {
        EXPECT_THAT(found, testing::Pointwise(testing::NanSensitiveDoubleNear(1e-9), expected));
    }
};

} // namespace wingbeat::test
