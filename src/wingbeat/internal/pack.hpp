// One vector register of doubles, for *_kernels.cpp files only.
//
// Those files must call no inline function that other files share (std::min, std::vector): the
// linker could keep the AVX copy for all callers. Hence the namespace per instruction set.
#pragma once

#include "wingbeat/internal/isa.hpp"

#include <cstddef>
#include <utility>

#if WINGBEAT_LANES == 8
#define WINGBEAT_KERNEL_ISA avx512
#elif WINGBEAT_LANES == 4
#define WINGBEAT_KERNEL_ISA avx2
#else
#define WINGBEAT_KERNEL_ISA baseline
#endif

namespace wingbeat::internal {
inline namespace WINGBEAT_KERNEL_ISA {

constexpr Isa compiled_isa = Isa::WINGBEAT_KERNEL_ISA;
constexpr std::size_t lanes = WINGBEAT_LANES;

using Pack = double __attribute__((vector_size(lanes * sizeof(double))));

inline Pack load(const double* from) {
    Pack pack;
    __builtin_memcpy(&pack, from, sizeof pack);
    return pack;
}

inline void store(double* to, Pack pack) { __builtin_memcpy(to, &pack, sizeof pack); }

/// Lanes `first` onwards of `low`, continued with those of `high`.
template <std::size_t first> Pack window(Pack low, Pack high) {
    return [&]<std::size_t... lane>(std::index_sequence<lane...>) {
        return __builtin_shufflevector(low, high, (first + lane)...);
    }
    (std::make_index_sequence<lanes>{});
}

/// The sum of the lanes, by halving.
template <std::size_t width = lanes / 2> double lane_sum(Pack pack) {
    if constexpr (width == 0) {
        return pack[0];
    } else {
        return lane_sum<width / 2>(pack + window<width>(pack, pack));
    }
}

} // namespace WINGBEAT_KERNEL_ISA
} // namespace wingbeat::internal
