// A counter-based generator: value i of a stream depends on nothing but the stream and i, so it is
// the same for any thread count, any split over ranks and any standard library.
#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

namespace wingbeat::internal {

class RandomStream {
  public:
    explicit RandomStream(std::uint64_t seed) : key_(mix(seed)) {}

    /// An independent stream for a sub-task.
    [[nodiscard]] RandomStream split(std::uint64_t task) const { return RandomStream(~bits(task)); }

    [[nodiscard]] std::uint64_t bits(std::uint64_t index) const {
        return mix(key_ + index * golden_ratio);
    }

    /// On [0, 1).
    [[nodiscard]] double uniform(std::uint64_t index) const {
        return static_cast<double>(bits(index) >> 11U) * 0x1p-53;
    }

    [[nodiscard]] double sign(std::uint64_t index) const { return uniform(index) < 0.5 ? -1 : 1; }

    /// Box-Muller.
    [[nodiscard]] double gaussian(std::uint64_t index) const {
        return std::sqrt(-2 * std::log(1 - uniform(2 * index))) *
               std::cos(2 * std::numbers::pi * uniform(2 * index + 1));
    }

  private:
    static constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;

    // The SplitMix64 mixing function (Steele, Lea and Flood 2014; constants by Stafford).
    static std::uint64_t mix(std::uint64_t word) {
        word += golden_ratio;
        word = (word ^ (word >> 30U)) * 0xbf58476d1ce4e5b9;
        word = (word ^ (word >> 27U)) * 0x94d049bb133111eb;
        return word ^ (word >> 31U);
    }

    std::uint64_t key_;
};

} // namespace wingbeat::internal
