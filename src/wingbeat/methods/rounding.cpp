#include "wingbeat/methods/rounding.hpp"

#include "wingbeat/support/require.hpp"

#include <cmath>

namespace wingbeat::internal {

void Rounding::add(std::span<const double> state, std::span<const double> weights, bool float32) {
    float32_ = float32_ || float32;
    for (std::size_t entry = 0; entry < state.size(); ++entry) {
        if (std::isnormal(state[entry])) {
            // The error is uniform within half a unit in the last place.
            const double unit = std::ldexp(1.0, std::ilogb(state[entry]) - (float32 ? 23 : 52));
            squared_error_ += (weights.empty() ? 1 : weights[entry]) * unit * unit / 12;
        }
    }
}

std::string Rounding::check(double amplitude) const {
    constexpr double lost = 0.3;
    constexpr double blurred = 0.01;
    const double error = std::sqrt(squared_error_);
    if (!(amplitude > 0 && error > blurred * amplitude)) { // Bad input is reported elsewhere.
        return {};
    }
    std::string text = fmt::format(
        "the amplitude {:g} is {} {} rounding, which changes this state by about {:.2g}; use an "
        "amplitude above {:.2g}{}",
        amplitude, error > lost * amplitude ? "lost in" : "blurred by",
        float32_ ? "float32" : "float64", error, error / blurred, float32_ ? ", or float64" : "");
    require(error <= lost * amplitude, "{}", text);
    return text;
}

} // namespace wingbeat::internal
