#pragma once

#include "runner/child.hpp"
#include "runner/program.hpp"

#include <chrono>

namespace wingbeat::io {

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
    [[nodiscard]] Path input() const;
    [[nodiscard]] Path output() const;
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
    std::filesystem::file_time_type input_time_;
    std::map<Path, FileStamp> placed_; ///< The inputs under the model's own names.
    Clock::time_point started_;
    std::unique_ptr<Child> child_; ///< Last, so that it has ended before its directory goes.
};

} // namespace wingbeat::io
