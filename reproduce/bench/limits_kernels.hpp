// Loops that do nothing but what bounds a tuned kernel. Each returns a value that is known
// beforehand, which shows that it did the work, and on ordinary numbers.
#pragma once

#include "wingbeat/support/isa.hpp"

#include <cstddef>

namespace wingbeat::bench {

struct LimitKernels {
    static constexpr std::size_t chains = 13; ///< More than latency x ports.

    std::size_t lanes;
    /// Each round is one fused multiply-add per chain. With half = 0.5 the result tends to 1.
    double (*multiply_adds)(std::size_t rounds, double half);
    /// The same with an addition after each, which some CPUs run on ports of their own.
    double (*with_additions)(std::size_t rounds, double half);
    /// The mean of a multiple of 32 values.
    double (*mean)(const double* values, std::size_t count);

    template <internal::Isa> static LimitKernels compiled_for();
};

} // namespace wingbeat::bench
