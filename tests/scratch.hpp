#pragma once

#include "runner/run_directory.hpp"

#include <gmock/gmock.h>

namespace wingbeat::test {

/// A directory of the test's own.
class Scratch : public testing::Test {
  protected:
    ~Scratch() override { remove_all(directory); }

    [[nodiscard]] io::Path file(const std::string& bytes, const std::string& name = "state") const {
        io::write_file(directory / name, bytes);
        return directory / name;
    }

    io::Path directory =
        io::unique_directory(std::filesystem::temp_directory_path() / "wingbeat-test-");
};

} // namespace wingbeat::test
