#include "limits_kernels.hpp"

#include "wingbeat/support/pack.hpp"

namespace wingbeat::bench {
namespace {

using internal::lanes;
using internal::Pack;
using std::size_t;

/// Packs that differ in every lane, so that the compiler can merge none.
template <size_t count> struct Chains {
    explicit Chains(double step) {
        for (size_t i = 0; i < count * lanes; ++i) {
            packs[i / lanes][i % lanes] = step * static_cast<double>(i);
        }
    }

    [[nodiscard]] double mean() const {
        Pack sum{};
        for (const Pack& pack : packs) {
            sum += pack;
        }
        return internal::lane_sums(&sum, 1)[0] / (count * lanes);
    }

    Pack packs[count];
};

double multiply_adds(size_t rounds, double half) {
    Chains<LimitKernels::chains> chains(half);
    for (size_t round = 0; round < rounds; ++round) {
        for (Pack& x : chains.packs) {
            x = x * half + half;
        }
    }
    return chains.mean();
}

double lorenz_mix(size_t rounds, double half) {
    Chains<10> products(half);
    Chains<5> sums(half); // With the constant, these fill the 16 registers of AVX2.
    const double before = sums.mean();
    for (size_t round = 0; round < rounds; ++round) {
#pragma GCC unroll 10
        for (size_t i = 0; i < 10; ++i) {
            products.packs[i] = products.packs[i] * half + half;
            sums.packs[i % 5] += half;
        }
    }
    return products.mean() * (sums.mean() - before) / static_cast<double>(rounds);
}

double mean(const double* values, size_t count) {
    Chains<4> sums(0);
    for (size_t at = 0; at < count; at += 4 * lanes) {
        for (size_t i = 0; i < 4; ++i) {
            sums.packs[i] += internal::load(values + at + i * lanes);
        }
    }
    return sums.mean() * 4 * lanes / static_cast<double>(count);
}

} // namespace

template <internal::Isa> LimitKernels LimitKernels::compiled_for() {
    return {internal::lanes, bench::multiply_adds, bench::lorenz_mix, bench::mean};
}

template LimitKernels LimitKernels::compiled_for<internal::compiled_isa>();

} // namespace wingbeat::bench
