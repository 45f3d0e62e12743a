#include "runner/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

namespace wingbeat::io {

Progress::~Progress() {
    if (line_open_) {
        std::fputs("\r\033[K", stderr);
    }
}

void Progress::show(std::size_t done, std::size_t total) {
    const bool terminal = isatty(STDERR_FILENO) != 0;
    const Clock::time_point now = Clock::now();
    if (done == 0 || now - shown_ < std::chrono::milliseconds(terminal ? 250 : 3000)) {
        return;
    }
    shown_ = now;
    const double left = std::chrono::duration<double>(now - start_).count() *
                        static_cast<double>(total - std::min(done, total)) /
                        static_cast<double>(done);
    const std::string time =
        left < 120 ? fmt::format("{:.0f} s", left) : fmt::format("{:.0f} min", left / 60);
    fmt::print(stderr, "{}{} of {} {}, about {} left{}", terminal ? "\r" : "", done, total, unit_,
               time, terminal ? "\033[K" : "\n");
    line_open_ = terminal;
}

} // namespace wingbeat::io
