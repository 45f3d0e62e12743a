#pragma once

#include "runner/run_directory.hpp"

namespace wingbeat::io {

/// An absolute path leads out of a run's mirror, and may lead to the state. This keeps a copy of
/// its files, and at its end puts back those that have changed.
class StateGuard {
  public:
    StateGuard(const std::vector<Path>& files, const Path& scratch);
    StateGuard(const StateGuard&) = delete;
    StateGuard& operator=(const StateGuard&) = delete;
    ~StateGuard();

    /// Throws std::invalid_argument if a file has changed.
    void check();

  private:
    struct Guarded {
        Path file;
        Path copy;
        FileStamp stamp;

        bool changed();
    };

    Path directory_;
    std::vector<Guarded> guarded_;
};

} // namespace wingbeat::io
