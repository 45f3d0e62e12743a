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

template <bool with_additions> double arithmetic(size_t rounds, double half) {
    Chains<LimitKernels::chains> chains(half);
    for (size_t round = 0; round < rounds; ++round) {
#pragma GCC unroll 16
        for (Pack& x : chains.packs) {
            x = x * half + half;
            x = with_additions ? x + half : x;
        }
    }
    return chains.mean() / (with_additions ? 2 : 1);
}

/// Four distant runs side by side, which one core reads fastest.
double mean(const double* values, size_t count) {
    Chains<4> sums(0);
    for (size_t at = 0; at < count / 4; at += lanes) {
        for (size_t i = 0; i < 4; ++i) {
            sums.packs[i] += internal::load(values + i * (count / 4) + at);
        }
    }
    return sums.mean() * 4 * lanes / static_cast<double>(count);
}

} // namespace

template <internal::Isa> LimitKernels LimitKernels::compiled_for() {
    return {internal::lanes, arithmetic<false>, arithmetic<true>, bench::mean};
}

template LimitKernels LimitKernels::compiled_for<internal::compiled_isa>();

} // namespace wingbeat::bench
