// What the runs of one outside program share: its files' layout, and the directories to run in.
#pragma once

#include "formats/companions.hpp"
#include "runner/cleanup_on_kill.hpp"
#include "runner/forecaster.hpp"
#include "runner/results.hpp"
#include "runner/state_guard.hpp"

#include <memory>

namespace wingbeat::io {

enum class Role { model, adjoint };

class Program {
  public:
    Program(const StateFile& state_file, ProgramOptions given, Role its_role);
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;
    ~Program();

    [[nodiscard]] const char* name() const { return role == Role::model ? "model" : "adjoint"; }

    void write_input(const Path& path, std::span<const double> values) const;
    /// Throws std::invalid_argument, and leaves the block alone, if the files are no sound result.
    void read_result(const Paths& files, const Block& block, std::size_t index) const;

    /// One that is as good as new.
    std::unique_ptr<RunDirectory> take_directory();
    void give_back(std::unique_ptr<RunDirectory> directory);
    /// Set once a directory was taken.
    [[nodiscard]] const std::vector<std::string>& environment() const { return environment_; }

    /// Throws if a run has changed the state, or a file that runs share while they may overlap.
    void check_originals(const Block& block);

    const StateFile& state;
    const ProgramOptions options;
    const Role role;

  private:
    void prepare();
    [[nodiscard]] Records records_in(const Paths& files, bool last_only) const;

    mutable Forecasts forecasts_{state};
    Path scratch_; ///< Holds the run directories. Empty until the first run.
    std::optional<CleanupOnKill> cleaner_;
    std::vector<std::string> environment_;
    CopyPlan plan_;
    std::optional<StateGuard> guard_; ///< Only on the leading rank.
    std::map<Path, FileStamp> too_large_;
    std::vector<std::unique_ptr<RunDirectory>> idle_;
};

} // namespace wingbeat::io
