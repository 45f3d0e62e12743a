// Damaged files must be read or rejected, and nothing else. `make sanitize` runs this under ASan.
#include "formats/netcdf/netcdf_file.hpp"
#include "formats/state_file.hpp"
#include "scratch.hpp"
#include "wingbeat/support/random.hpp"

namespace wingbeat::test {
namespace {

class Fuzz : public Scratch {
  protected:
    void expect_read_or_rejected(const std::string& sample,
                                 const std::function<void(const io::Path&)>& read) {
        constexpr std::size_t trials = 4000;
        const std::string telling("0123456789,;.-+eD \t\n\r#\"()'\xff\0", 28);
        std::size_t rejected = 0;
        for (std::size_t trial = 0; trial < trials; ++trial) {
            const internal::RandomStream random(trial);
            std::string bytes = sample;
            for (std::size_t edit = 0; edit <= trial % 4; ++edit) {
                const std::uint64_t bits = random.bits(edit);
                const char letter = bits % 3 == 0 ? static_cast<char>(bits >> 8U)
                                                  : telling[(bits >> 8U) % telling.size()];
                bytes.replace((bits >> 32U) % (bytes.size() + 1),
                              (bits >> 20U) % 50 == 0 ? 999 : (bits >> 20U) % 3, (bits >> 28U) % 3,
                              letter);
            }
            remove(directory / "state"); // ext4 flushes a file that is overwritten.
            try {
                read(file(bytes));
            } catch (const std::invalid_argument&) {
                ++rejected;
            }
        }
        EXPECT_GT(rejected, 0);
        EXPECT_LT(rejected, trials);
    }

    static void read_state(const io::Path& path) {
        const io::StateFile state(path);
        EXPECT_EQ(state.data().variables.front().size(), state.size());
    }
};

TEST_F(Fuzz, Text) {
    expect_read_or_rejected("a title\nx;y\n1,5;2,0D+01 # note\n-3;4\n", read_state);
    expect_read_or_rejected("1.5,2\r\n3,0.4-100\r\n5,6\r\n", read_state);
    expect_read_or_rejected(std::string("\xff\xfex\0\n\0"
                                        "1\0.\0"
                                        "5\0\n\0",
                                        14),
                            read_state);
}

TEST_F(Fuzz, Npy) {
    const std::string header = "{'descr': '>f8', 'fortran_order': True, 'shape': (2, 3), }\n";
    expect_read_or_rejected(std::string("\x93NUMPY\1\0", 8) + static_cast<char>(header.size()) +
                                '\0' + header + std::string(48, '?'),
                            read_state);
}

TEST_F(Fuzz, ClassicNetcdfHeaderAndEveryTruncation) {
    for (const int mode : {NC_CLOBBER, NC_64BIT_OFFSET, NC_64BIT_DATA}) {
        io::NetcdfFile made(directory / "sample", mode);
        std::array<int, 2> axes{};
        int id = 0;
        made.check(nc_def_dim(made.id(), "time", NC_UNLIMITED, axes.data()));
        made.check(nc_def_dim(made.id(), "x", 3, &axes[1]));
        made.check(nc_def_var(made.id(), "fixed", NC_SHORT, 1, &axes[1], &id));
        made.check(nc_def_var(made.id(), "a", NC_SHORT, 2, axes.data(), &id));
        made.check(nc_def_var(made.id(), "b", NC_FLOAT, 2, axes.data(), &id));
        made.check(nc_put_att_text(made.id(), id, "units", 1, "K"));
        made.check(nc_enddef(made.id()));
        const io::Values values(6, 1.5);
        made.check(nc_put_vara_double(made.id(), id, io::Shape{0, 0}.data(), io::Shape{2, 3}.data(),
                                      values.data()));
        made.close();
        const std::string sample = io::read_file(directory / "sample");
        EXPECT_EQ(io::StateFile(directory / "sample").data().values, values);
        for (std::size_t length = 4; length < sample.size(); ++length) {
            EXPECT_THROW(io::check_classic_length(file(sample.substr(0, length))),
                         std::invalid_argument)
                << length;
        }
        expect_read_or_rejected(sample, io::check_classic_length);
    }
}

} // namespace
} // namespace wingbeat::test
