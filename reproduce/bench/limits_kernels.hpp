// Loops that do nothing but what bounds a tuned kernel. Each returns a value that is known
// beforehand, which shows that it did the work, and on ordinary numbers.
#pragma once

#include "wingbeat/support/isa.hpp"

#include <cstddef>

namespace wingbeat::bench {

struct LimitKernels {
    static constexpr std::size_t chains = 12; ///< More than latency x ports.

    std::size_t lanes;
    /// Each round is x <- (x + 1) * half, as one fused multiply-add per chain. Tends to 1.
    double (*multiply_adds)(std::size_t rounds, double half);
    /// Each round is 10 such multiply-adds and 10 additions, like a step of Lorenz-96. Gives 1.
    double (*lorenz_mix)(std::size_t rounds, double half);
    /// The mean of a multiple of 32 values.
    double (*mean)(const double* values, std::size_t count);

    template <internal::Isa> static LimitKernels compiled_for();
};

} // namespace wingbeat::bench
