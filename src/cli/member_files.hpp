// The directory of an ensemble's members. A state in several files gives each member a directory.
#pragma once

#include "cli/inputs.hpp"

namespace wingbeat::cli {

struct MemberFiles {
    const StateFile& state;
    Path directory;
    std::size_t count;
    bool in_pairs;
    std::vector<Path> inputs; ///< None of these is overwritten.

    /// Counting from 0: plus001, minus001, plus002 and so on, or else member001, member002.
    [[nodiscard]] std::string name(std::size_t member) const;

    /// Makes the directory, and throws if the members could not be written there.
    void check() const;
    /// No member takes its name until all are written.
    void write(const std::function<arma::vec(std::size_t member)>& values_of) const;
    void print_summary() const;

  private:
    [[nodiscard]] std::vector<Path> files() const;
};

} // namespace wingbeat::cli
