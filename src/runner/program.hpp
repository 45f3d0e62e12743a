// What the runs of one outside program share: its files' layout, and the directories to run in.
#pragma once

#include "formats/companions.hpp"
#include "runner/child.hpp"
#include "runner/forecaster.hpp"
#include "runner/results.hpp"
#include "runner/state_guard.hpp"

#include <list>

namespace wingbeat::io {

enum class Role { model, adjoint };

class Program {
  public:
    Program(const StateFile& state_file, ProgramOptions given, Role its_role);

    [[nodiscard]] const char* name() const { return role == Role::model ? "model" : "adjoint"; }

    /// Throws std::invalid_argument, and leaves the block alone, if the files are no sound result.
    void read_result(const Paths& files, const Block& block, std::size_t index) const;

    /// One that is as good as new.
    std::unique_ptr<RunDirectory> take_directory();
    void give_back(std::unique_ptr<RunDirectory> directory) {
        idle_.push_back(std::move(directory));
    }
    /// Set once a directory was taken.
    [[nodiscard]] const Names& environment() const { return environment_; }

    /// Throws if a run has changed the state, or a file that runs share while they may overlap.
    void check_originals(const Block& block);

    const StateFile& state;
    const ProgramOptions options;
    const Role role;

  private:
    void prepare();
    [[nodiscard]] Records records_in(const Paths& files, bool last_only) const;

    mutable Forecasts forecasts_{state};
    std::optional<CleanupOnKill> cleaner_;
    std::optional<Temporary> own_scratch_;
    Path scratch_; ///< Holds the run directories. Empty until the first run.
    Names environment_;
    CopyPlan plan_;
    std::list<StateGuard> guards_; ///< Only on the leading rank.
    std::map<Path, FileStamp> too_large_;
    std::vector<std::unique_ptr<RunDirectory>> idle_;
};

/// One run of a program: state `index` of a block.
class ProgramRun {
  public:
    /// Starts it. The result will be kept as `keep_as`, unless that is empty.
    ProgramRun(Program& program, const Block& block, std::size_t index, Path keep_as);

    [[nodiscard]] const Child& child() const { return *child_; }

    /// Whether it has ended, in which case its result is in the block. Throws ModelError.
    bool finished();

  private:
    using Clock = std::chrono::steady_clock;

    [[nodiscard]] std::size_t run() const { return block_.first_run + index_; }
    [[nodiscard]] Path own_place(const Path& name) const;
    void place_inputs();
    [[nodiscard]] Paths outputs() const;
    void collect();
    [[noreturn]] void fail(const std::string& cause);

    Program& program_;
    const Block& block_;
    std::size_t index_;
    Path keep_as_;
    std::unique_ptr<RunDirectory> directory_;
    Path input_ = directory_->path() / ("in" + program_.state.extension());
    Path output_ = directory_->path() / ("out" + program_.state.extension());
    std::filesystem::file_time_type input_time_;
    std::map<Path, FileStamp> placed_; ///< The inputs under the model's own names.
    Clock::time_point started_;
    std::unique_ptr<Child> child_; ///< Last, so that it has ended before its directory goes.
};

} // namespace wingbeat::io
