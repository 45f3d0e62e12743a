#pragma once

#include "formats/format.hpp"

namespace wingbeat::io {

/// This process's open file descriptors from `first` on. glibc has closefrom only since 2.34, and
/// many clusters run 2.28. It takes no lock but malloc's, so it may follow a fork.
std::vector<int> descriptors_from(int first);

/// Waits for the end of a child process.
void reap(pid_t child);

/// A shell script that runs only if this process is killed while the object lives. It waits in a
/// session of its own and under another name, so whatever ends this process passes it by.
class CleanupOnKill {
  public:
    /// The script sees `argument` as $1. If no process can be started, nothing runs.
    CleanupOnKill(const std::string& script, std::string argument);
    ~CleanupOnKill();

  private:
    Descriptor pipe_;
    pid_t shell_ = 0;
};

} // namespace wingbeat::io
