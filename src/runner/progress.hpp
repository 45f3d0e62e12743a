#pragma once

#include <chrono>
#include <string>

namespace wingbeat::io {

/// Shows the work done and the time left on standard error. Quick work shows nothing.
class Progress {
  public:
    explicit Progress(std::string unit) : unit_(std::move(unit)) {}
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress();

    void show(std::size_t done, std::size_t total);

  private:
    using Clock = std::chrono::steady_clock;

    std::string unit_;
    Clock::time_point start_ = Clock::now();
    Clock::time_point shown_ = start_;
    bool line_open_ = false;
};

} // namespace wingbeat::io
