#pragma once

#include <array>
#include <csignal>

namespace wingbeat::io {

/// No std::exception, so that nothing takes it for a failed forecast and goes on.
struct Interrupted {
    int signal;
};

/// While it lives, Ctrl-C and its kin are only noted, so that forecasts can be stopped in order.
class InterruptGuard {
  public:
    InterruptGuard() {
        for (std::size_t index = 0; index < signals.size(); ++index) {
            before_.at(index) =
                std::signal(signals.at(index), [](int number) { received = number; });
            if (signals.at(index) == SIGHUP && before_.at(index) == SIG_IGN) { // Under nohup.
                std::signal(SIGHUP, SIG_IGN);
            }
        }
    }
    InterruptGuard(const InterruptGuard&) = delete;
    InterruptGuard& operator=(const InterruptGuard&) = delete;

    ~InterruptGuard() {
        for (std::size_t index = 0; index < signals.size(); ++index) {
            std::signal(signals.at(index), before_.at(index));
        }
    }

    static void check() {
        if (received != 0) {
            const int number = received;
            received = 0;
            throw Interrupted{number};
        }
    }

  private:
    static constexpr std::array<int, 3> signals{SIGINT, SIGTERM, SIGHUP};
    static inline volatile std::sig_atomic_t received = 0;

    std::array<void (*)(int), signals.size()> before_{};
};

} // namespace wingbeat::io
