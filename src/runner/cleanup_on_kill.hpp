#pragma once

#include <string>
#include <sys/types.h>

namespace wingbeat::io {

/// A shell script that runs only if this process is killed while the object lives. It waits in a
/// session of its own and under another name, so whatever ends this process passes it by.
class CleanupOnKill {
  public:
    /// The script sees `argument` as $1. If no process can be started, nothing runs.
    CleanupOnKill(const std::string& script, std::string argument);
    CleanupOnKill(const CleanupOnKill&) = delete;
    CleanupOnKill& operator=(const CleanupOnKill&) = delete;
    ~CleanupOnKill();

  private:
    int pipe_ = -1;
    pid_t shell_ = 0;
};

} // namespace wingbeat::io
