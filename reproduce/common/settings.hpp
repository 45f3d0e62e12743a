#pragma once

#include "common/table.hpp"

#include <functional>
#include <optional>

namespace wingbeat::reproduce {

using Counts = std::vector<std::size_t>;

/// The command line of every program here. Each program gives its own defaults.
struct Settings {
    std::size_t states = 100;
    Counts blocks{};
    Counts iterations{};
    std::uint64_t seed = 0;
    std::size_t threads = 0; ///< 0: all cores. No table depends on it.
    std::string setup = "paper";
    std::vector<std::string> tables{}; ///< For the checker.
    std::string only{};                ///< For the checker and the report: paper or goals.
    /// Of a slow table, make only this part (modulo their number), as a sample for CI.
    std::optional<std::size_t> part{};
    Path output = "build/results";
    Path stored = "results";

    [[nodiscard]] bool wants(std::size_t index, std::size_t parts) const {
        return !part || *part % parts == index;
    }

    /// An empty table that records what its numbers depend on.
    [[nodiscard]] Table table(const std::string& title, std::vector<std::string> columns) const;
};

/// Reads the command line and runs `work`. Returns its status, or 2 after printing an error.
int run_program(int argc, char** argv, Settings defaults,
                const std::function<int(const Settings&)>& work);

} // namespace wingbeat::reproduce
