// One vector register of doubles, for *_kernels.cpp files only.
//
// Those files must call no inline function that other files share (std::min, std::vector): the
// linker could keep the AVX copy for all callers. Hence the namespace per instruction set.
#pragma once

#include "wingbeat/support/isa.hpp"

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

/// Lanes `first` onwards of both packs, in turns.
template <std::size_t first> Pack zip(Pack even, Pack odd) {
    return [&]<std::size_t... lane>(std::index_sequence<lane...>) {
        return __builtin_shufflevector(even, odd, (first + lane / 2 + lane % 2 * lanes)...);
    }
    (std::make_index_sequence<lanes>{});
}

inline void transpose(Pack (&square)[lanes]) {
    for (std::size_t round = 1; round < lanes; round *= 2) {
        Pack zipped[lanes];
        for (std::size_t i = 0; i < lanes / 2; ++i) {
            zipped[2 * i] = zip<0>(square[i], square[i + lanes / 2]);
            zipped[2 * i + 1] = zip<lanes / 2>(square[i], square[i + lanes / 2]);
        }
        for (std::size_t i = 0; i < lanes; ++i) {
            square[i] = zipped[i];
        }
    }
}

/// Puts entry i of `count` columns into pack i. Spare lanes repeat the first column.
inline void interleave(const double* columns, std::size_t count, std::size_t size, double* packs) {
    std::size_t i = 0;
    for (; i + lanes <= size; i += lanes) {
        Pack square[lanes];
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            square[lane] = load(columns + (lane < count ? lane : 0) * size + i);
        }
        transpose(square);
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            store(packs + (i + lane) * lanes, square[lane]);
        }
    }
    for (; i < size; ++i) {
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            packs[i * lanes + lane] = columns[(lane < count ? lane : 0) * size + i];
        }
    }
}

inline void deinterleave(const double* packs, std::size_t count, std::size_t size,
                         double* columns) {
    std::size_t i = 0;
    for (; i + lanes <= size; i += lanes) {
        Pack square[lanes];
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            square[lane] = load(packs + (i + lane) * lanes);
        }
        transpose(square);
        for (std::size_t lane = 0; lane < count; ++lane) {
            store(columns + lane * size + i, square[lane]);
        }
    }
    for (; i < size; ++i) {
        for (std::size_t lane = 0; lane < count; ++lane) {
            columns[lane * size + i] = packs[i * lanes + lane];
        }
    }
}

} // namespace WINGBEAT_KERNEL_ISA
} // namespace wingbeat::internal
