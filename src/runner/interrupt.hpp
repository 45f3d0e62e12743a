#pragma once

#include <csignal>
#include <map>

namespace wingbeat::io {

/// No std::exception, so that nothing takes it for a failed forecast and goes on.
struct Interrupted {
    int signal;
};

/// While it lives, Ctrl-C and its kin are only noted, so that forecasts can be stopped in order.
class InterruptGuard {
  public:
    InterruptGuard() {
        for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
            before_[signal] = std::signal(signal, [](int number) { received = number; });
        }
        if (before_[SIGHUP] == SIG_IGN) { // Under nohup.
            std::signal(SIGHUP, SIG_IGN);
        }
    }
    InterruptGuard(const InterruptGuard&) = delete;
    InterruptGuard& operator=(const InterruptGuard&) = delete;

    ~InterruptGuard() {
        for (const auto& [signal, handler] : before_) {
            std::signal(signal, handler);
        }
    }

    static void check() {
        if (const int number = received; number != 0) {
            received = 0;
            throw Interrupted{number};
        }
    }

  private:
    static inline volatile std::sig_atomic_t received = 0;
    std::map<int, void (*)(int)> before_;
};

} // namespace wingbeat::io
