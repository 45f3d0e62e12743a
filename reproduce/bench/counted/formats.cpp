// What each forecast of an outside program costs in files, and opening the state. The samples are
// made in the working directory, and not by the code under test.
#include "bench/counted/counted.hpp"
#include "formats/companions.hpp"
#include "wingbeat/support/require.hpp"

#include <array>
#include <cmath>
#include <fstream>
#include <netcdf.h>
#ifdef WINGBEAT_WITH_GRIB
#include <eccodes.h>
#endif

namespace wingbeat::bench {
namespace {

constexpr std::size_t latitudes = 90;
constexpr std::size_t longitudes = 180;
constexpr std::size_t levels = 4;

std::vector<double> temperatures(std::size_t count) {
    std::vector<double> values(count);
    for (std::size_t index = 0; index < count; ++index) {
        values[index] = 280 + 20 * std::sin(0.01 * static_cast<double>(index));
    }
    return values;
}

void succeed(int status) { internal::require(status == 0, "a sample failed with {}", status); }

void make_text(const char* path) {
    std::ofstream file(path);
    for (const double value : temperatures(2000)) {
        file << fmt::format("{}\n", value);
    }
}

void make_npy(const char* path) {
    const std::vector<double> doubles = temperatures(levels * latitudes * longitudes);
    const std::vector<float> values(doubles.begin(), doubles.end());
    const std::string header =
        fmt::format("{{'descr': '<f4', 'fortran_order': False, 'shape': ({}, {}, {}), }}", levels,
                    latitudes, longitudes);
    std::ofstream file(path);
    file << std::string_view("\x93NUMPY\x01\x00\x76\x00", 10) << fmt::format("{:<117}\n", header);
    file.write(reinterpret_cast<const char*>(values.data()),
               static_cast<std::streamsize>(values.size() * sizeof(float)));
}

template <int mode> void make_netcdf(const char* path) {
    int file = 0;
    int variable = 0;
    std::array<int, 3> axes{};
    succeed(nc_create(path, mode, &file));
    succeed(nc_def_dim(file, "level", levels, axes.data()));
    succeed(nc_def_dim(file, "lat", latitudes, &axes[1]));
    succeed(nc_def_dim(file, "lon", longitudes, &axes[2]));
    succeed(nc_def_var(file, "t", NC_FLOAT, 3, axes.data(), &variable));
    succeed(nc_put_att_text(file, variable, "units", 1, "K"));
    succeed(nc_enddef(file));
    succeed(
        nc_put_var_double(file, variable, temperatures(levels * latitudes * longitudes).data()));
    succeed(nc_close(file));
}

#ifdef WINGBEAT_WITH_GRIB
void make_grib(const char* path) {
    codes_handle* message = codes_grib_handle_new_from_samples(nullptr, "regular_ll_pl_grib2");
    internal::require(message != nullptr, "ecCodes lacks its samples");
    for (const auto& [key, value] : {std::pair<const char*, long>("Ni", longitudes),
                                     {"Nj", latitudes},
                                     {"latitudeOfFirstGridPoint", 89'000'000},
                                     {"latitudeOfLastGridPoint", -89'000'000},
                                     {"longitudeOfLastGridPoint", 358'000'000},
                                     {"bitsPerValue", 16}}) {
        succeed(codes_set_long(message, key, value));
    }
    const std::vector<double> values = temperatures(latitudes * longitudes);
    succeed(codes_set_double_array(message, "values", values.data(), values.size()));
    succeed(codes_write_message(message, path, "w"));
    codes_handle_delete(message);
}
#endif

std::array<Counted, 3> files_of(const std::string& name, const char* path,
                                void (*make)(const char*)) {
    const auto opened = [=] {
        make(path);
        return std::make_shared<const io::StateFile>(io::Path(path));
    };
    const auto open = [=]() -> Work {
        opened();
        return [=] {
            return static_cast<std::size_t>(io::StateFile(io::Path(path)).data().values.empty());
        };
    };
    const auto read = [=]() -> Work {
        return [=, state = opened()] {
            io::read_forecast(*state, {path});
            return std::size_t{0};
        };
    };
    const auto write = [=] {
        Work work = [copy = std::string("copy-") + path, state = opened()] {
            std::filesystem::remove(copy);
            state->write_state(copy, state->data().values);
            return std::size_t{0};
        };
        work(); // The first call also prepares what passes through.
        return work;
    };
    return {{{"format/" + name + "/open", open},
             {"format/" + name + "/read", read},
             {"format/" + name + "/write", write}}};
}

[[maybe_unused]] const std::array files{
    files_of("text", "state.txt", make_text),
    files_of("npy", "state.npy", make_npy),
    files_of("netcdf/classic", "classic.nc", make_netcdf<NC_CLOBBER>),
    files_of("netcdf/hdf5", "hdf5.nc", make_netcdf<NC_NETCDF4>),
#ifdef WINGBEAT_WITH_GRIB
    files_of("grib", "state.grib", make_grib),
#endif
};

} // namespace
} // namespace wingbeat::bench
