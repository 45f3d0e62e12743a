// A shell command under a supervising process. The supervisor ends all that the command started,
// however it hid, once the command ends, we let go of it, or we are killed.
#pragma once

#include "runner/cleanup_on_kill.hpp"

namespace wingbeat::io {

struct Launch {
    std::string command;
    Path directory;
    Path log; ///< Takes standard output and standard error.
    Names environment;
    /// On success the supervisor renames this file, so the result outlives us. May be empty.
    Path result{};
    Path keep_as{};
};

class Child {
  public:
    explicit Child(const Launch& launch);
    /// Stops the command, and waits until nothing of it runs.
    ~Child();

    /// Readable once the command has ended.
    [[nodiscard]] int descriptor() const { return socket_; }

    /// Asks for the end without waiting for it.
    void stop() const;

    /// Waits for the end. Empty for success; else such as "exited with status 3".
    [[nodiscard]] std::string failure() const;

  private:
    Descriptor socket_;
    pid_t supervisor_ = -1;
};

} // namespace wingbeat::io
