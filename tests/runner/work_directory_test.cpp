#include "runner/work_directory.hpp"
#include "scratch.hpp"

#include <cmath>

namespace wingbeat::test {
namespace {

using WorkDirectory = Scratch;

// Directories that users keep depend on these values.
TEST_F(WorkDirectory, Format1KeepsItsFingerprintsAndOpens) {
    EXPECT_EQ(io::fingerprint(std::vector<double>{1.5, -2, NAN}), "0be3924982ccd686");
    EXPECT_EQ(io::fingerprint(file("1.5 -2.0 3.25\n")), "81f214672c5dd647");

    const io::Path manifest = file(R"({"format": 1, "inputs": {"--seed": "0"}})", "wingbeat.json");
    create_directory(directory / "forecasts");
    const io::Path forecast = file("1.5\n", "forecasts/000001-0.txt");
    EXPECT_THROW(io::WorkDirectory(directory, {{"--seed", "1"}}), std::invalid_argument);
    const io::WorkDirectory work(manifest.parent_path(), {{"--seed", "0"}});
    EXPECT_EQ(io::read_file(forecast), "1.5\n");
}

} // namespace
} // namespace wingbeat::test
