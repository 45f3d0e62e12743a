// A group of options is one file that declares them, and turns them into the library's terms.
// search_command.cpp lists the groups.
#pragma once

#include "cli/inputs.hpp"
#include "runner/forecaster.hpp"
#include "runner/work_directory.hpp"
#include "wingbeat/perturb.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace wingbeat::cli {

/// What is read as the state.
struct StateRequest {
    std::vector<Path> paths;
    io::Selection selection;
};

/// What the groups build together.
struct Job {
    const io::StateFile& state;
    Problem problem{};
    Options options{};

    /// Whatever the forecasts depend on. An empty value is the same as none.
    io::WorkDirectory::Inputs inputs{};
    /// Each output is checked before the first forecast, and may be none of the other files.
    std::vector<Path> reads{};
    std::vector<Path> writes{};
    /// In bytes: what the command holds beside the library's memory.
    std::size_t own_memory = 0;
    /// What was chosen for the user, and what is doubtful. Shown before the first forecast.
    Names notes{};
    Names warnings{};
    /// The variables that a plain array holds one after another, if they are known.
    Names stacked{};
    /// Known once the control has run.
    io::OutputTimes output_times{};
    bool json = false;
    bool verbose = false;
    /// The use needs a linearisation, so the method is auto by default.
    bool wants_transpose = false;
    io::Request request{};

    void add(const io::Remarks& remarks) {
        notes.insert(notes.end(), remarks.notes.begin(), remarks.notes.end());
        std::ranges::copy_if(remarks.warnings, std::back_inserter(warnings),
                             [&](auto& text) { return std::ranges::count(warnings, text) == 0; });
    }

    /// Checks each path that is not empty.
    void will_write_increments(const std::vector<Path>& paths, std::size_t count) {
        for (const Path& path : paths) {
            if (!path.empty()) {
                check_output(path, reads);
                state.check_increments(writes.emplace_back(path), count);
            }
        }
    }
};

class OptionGroup {
  public:
    virtual ~OptionGroup() = default;
    virtual void declare(Parser& parser) = 0;
    /// On every MPI rank, before the state is read.
    virtual void choose(StateRequest& /*request*/) {}
    /// Before the first forecast. Sees what the groups before it have set.
    virtual void prepare(Job& job) = 0;
    virtual void finish(const Job& /*job*/, const Result& /*result*/) {}
};

inline std::string joined(const Names& names) { return fmt::to_string(fmt::join(names, ",")); }

/// For Job::inputs.
inline std::string fingerprint_if_given(const arma::mat& values) {
    return values.is_empty() ? "" : io::fingerprint(span_of(values));
}

} // namespace wingbeat::cli
