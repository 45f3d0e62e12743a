// A group of options is one file that declares them, and turns them into the library's terms.
// search_command.cpp lists the groups.
#pragma once

#include "cli/inputs.hpp"
#include "runner/forecaster.hpp"
#include "runner/work_directory.hpp"
#include "wingbeat/perturb.hpp"

namespace wingbeat::cli {

/// What is read as the state.
struct StateRequest {
    std::vector<Path> paths;
    Selection selection;
};

/// What the groups build together.
struct Job {
    const StateFile& state;
    Problem problem{};
    Options options{};

    /// Whatever the forecasts depend on. An empty value is the same as none.
    WorkDirectory::Inputs inputs{};
    /// Each output is checked before the first forecast, and may be none of the other files.
    std::vector<Path> reads{};
    std::vector<Path> writes{};
    /// In bytes: what the command holds beside the library's memory.
    std::size_t own_memory = 0;
    /// What was chosen for the user, and what is doubtful. Shown before the first forecast.
    Remarks remarks{};
    /// The variables that a plain array holds one after another, if they are known.
    Names stacked{};
    /// Known once the control has run.
    OutputTimes output_times{};
    bool json = false;
    bool verbose = false;
    /// The use needs a linearisation, so the method is auto by default.
    bool wants_transpose = false;
    Request request{};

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

} // namespace wingbeat::cli
