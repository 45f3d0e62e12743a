// What a forecast's NetCDF files cost us, beside a plain copy of the state's file.
#include "formats/companions.hpp"
#include "formats/netcdf/netcdf_file.hpp"
#include "wingbeat/support/random.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <fmt/format.h>

namespace wingbeat {
namespace {

struct Sample {
    const char* name;
    int mode;
    std::size_t levels;  ///< Of the state, each of a million float32 values.
    std::size_t passing; ///< Levels of a variable that passes through.
    bool compressed = false;
};

void write_sample(const io::Path& path, const Sample& sample) {
    constexpr std::size_t side = 1000;
    io::NetcdfFile file(path, sample.mode);
    std::array<int, 3> axes{};
    file.check(nc_def_dim(file.id(), "y", side, &axes[1]));
    file.check(nc_def_dim(file.id(), "x", side, &axes[2]));
    int id = 0;
    file.check(nc_def_dim(file.id(), "level", sample.levels, axes.data()));
    file.check(nc_def_var(file.id(), "t", NC_FLOAT, 3, axes.data(), &id));
    if (sample.passing > 0) {
        file.check(nc_def_dim(file.id(), "day", sample.passing, axes.data()));
        file.check(nc_def_var(file.id(), "forcing", NC_FLOAT, 3, axes.data(), &id));
        file.check(sample.compressed ? nc_def_var_deflate(file.id(), id, 1, 1, 4) : NC_NOERR);
    }
    file.check(nc_enddef(file.id()));
    std::vector<float> values(std::max(sample.levels, sample.passing) * side * side);
    std::ranges::generate(
        values, [random = internal::RandomStream(0), entry = std::size_t{0}]() mutable {
            return 280 + 1e-4F * static_cast<float>(random.bits(entry++) % 100'000);
        });
    for (; id >= 0; --id) {
        file.check(nc_put_var_float(file.id(), id, values.data()));
    }
    file.close();
}

template <class Work> double milliseconds(Work work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
        .count();
}

double median(io::Values times) {
    std::ranges::sort(times);
    return times[times.size() / 2];
}

void measure(const io::Path& directory, const Sample& sample) {
    const io::Path source = directory / "state.nc";
    const io::Path target = directory / "in.nc";
    write_sample(source, sample);
    const io::StateFile state(source, {"t"});
    const auto write = [&] { state.write_state(target, state.data().values); };
    const double first = milliseconds(write);
    io::Values copies;
    io::Values writes;
    io::Values reads;
    for (int turn = 0; turn < 15; ++turn) {
        remove(target);
        copies.push_back(milliseconds([&] { copy_file(source, target); }));
        remove(target);
        writes.push_back(milliseconds(write));
        reads.push_back(milliseconds([&] { io::read_forecast(state, {target}); }));
    }
    fmt::print("{:<34} {:>4.0f} {:>7.1f} {:>7.1f} {:>6.2f} {:>7.1f} {:>7.0f}\n", sample.name,
               1e-6 * static_cast<double>(file_size(source)), median(copies), median(writes),
               median(writes) / median(copies), median(reads), first);
}

} // namespace
} // namespace wingbeat

int main() {
    using namespace wingbeat;
    const io::Temporary scratch =
        io::scratch_beside(std::filesystem::temp_directory_path() / "wingbeat-bench");
    create_directory(scratch.path());
    fmt::print("Medians of 15 turns, in ms. The first write also prepares what passes through.\n"
               "{:<34} {:>4} {:>7} {:>7} {:>6} {:>7} {:>7}\n",
               "million values: state + passing", "MB", "copy", "write", "ratio", "read", "first");
    for (const Sample& sample :
         {Sample{"1 + 20 compressed, NetCDF-4", NC_NETCDF4, 1, 20, true},
          Sample{"1 + 20, NetCDF-4", NC_NETCDF4, 1, 20},
          Sample{"1 + 20, classic", NC_CLOBBER, 1, 20}, Sample{"1 + 0, NetCDF-4", NC_NETCDF4, 1, 0},
          Sample{"1 + 0, classic", NC_CLOBBER, 1, 0}, Sample{"10 + 0, NetCDF-4", NC_NETCDF4, 10, 0},
          Sample{"10 + 0, classic", NC_CLOBBER, 10, 0}}) {
        measure(scratch.path(), sample);
    }
}
