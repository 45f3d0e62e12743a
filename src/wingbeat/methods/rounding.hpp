// Whether a perturbation survives the rounding of the state that it is added to.
#pragma once

#include <span>
#include <string>

namespace wingbeat::internal {

class Rounding {
  public:
    /// Counts values that the model gets as float32 or float64. No weights means 1.
    void add(std::span<const double> state, std::span<const double> weights, bool float32);

    /// Throws if the amplitude is lost. Returns a warning if it is blurred, and else nothing.
    [[nodiscard]] std::string check(double amplitude) const;

  private:
    double squared_error_ = 0;
    bool float32_ = false;
};

} // namespace wingbeat::internal
