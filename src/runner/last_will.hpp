#pragma once

#include <string>
#include <sys/types.h>

namespace wingbeat::io {

/// A shell script that runs only if this process is killed while the object lives. It waits in a
/// session of its own and under another name, so whatever ends this process passes it by.
class LastWill {
  public:
    /// The script sees `argument` as $1. If no process can be started, there is no will.
    LastWill(const std::string& script, std::string argument);
    LastWill(const LastWill&) = delete;
    LastWill& operator=(const LastWill&) = delete;
    ~LastWill();

  private:
    int lifeline_ = -1;
    pid_t executor_ = 0;
};

} // namespace wingbeat::io
