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

inline std::size_t least(std::size_t a, std::size_t b) { return a < b ? a : b; }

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

/// Every other group of `width` lanes, from `low` and then from `high`, beginning at lane `first`.
template <std::size_t width, std::size_t first> Pack alternate_groups(Pack low, Pack high) {
    return [&]<std::size_t... lane>(std::index_sequence<lane...>) {
        return __builtin_shufflevector(low, high, (first + lane + lane / width * width)...);
    }
    (std::make_index_sequence<lanes>{});
}

/// Lane k is the sum of the lanes of packs[k], by halving, for k below `count`.
template <std::size_t width = 1>
[[gnu::always_inline]] inline Pack lane_sums(const Pack* packs, std::size_t count) {
    if constexpr (width == lanes) {
        return packs[0];
    } else {
        constexpr std::size_t half = lanes / (2 * width);
        const Pack low = lane_sums<2 * width>(packs, count);
        const Pack high = count > half ? lane_sums<2 * width>(packs + half, count - half) : low;
        return alternate_groups<width, 0>(low, high) + alternate_groups<width, width>(low, high);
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

/// Up to `lanes` runs of `length` values that start `stride` apart.
struct Columns {
    double* values;
    std::size_t count;
    std::size_t length;
    std::size_t stride;

    /// Spare lanes repeat the first column.
    [[nodiscard]] double* of_lane(std::size_t lane) const {
        return values + (lane < count ? lane : 0) * stride;
    }
};

/// Puts entry i of each column into the pack at packs + i * spacing.
inline void interleave(Columns columns, double* packs, std::size_t spacing = lanes) {
    for (std::size_t i = 0; i < columns.length && columns.length < lanes; ++i) {
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            packs[i * spacing + lane] = columns.of_lane(lane)[i];
        }
    }
    for (std::size_t next = 0; next < columns.length && columns.length >= lanes; next += lanes) {
        const std::size_t i = least(next, columns.length - lanes); // The last square may overlap.
        Pack square[lanes];
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            square[lane] = load(columns.of_lane(lane) + i);
        }
        transpose(square);
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            store(packs + (i + lane) * spacing, square[lane]);
        }
    }
}

inline void deinterleave(const double* packs, Columns columns, std::size_t spacing = lanes) {
    for (std::size_t i = 0; i < columns.length && columns.length < lanes; ++i) {
        for (std::size_t lane = 0; lane < columns.count; ++lane) {
            columns.of_lane(lane)[i] = packs[i * spacing + lane];
        }
    }
    for (std::size_t next = 0; next < columns.length && columns.length >= lanes; next += lanes) {
        const std::size_t i = least(next, columns.length - lanes);
        Pack square[lanes];
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            square[lane] = load(packs + (i + lane) * spacing);
        }
        transpose(square);
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            if (lane < columns.count) {
                store(columns.of_lane(lane) + i, square[lane]);
            }
        }
    }
}

inline void copy(const double* from, std::size_t count, double* to) {
    __builtin_memmove(to, from, count * sizeof(double));
}

} // namespace WINGBEAT_KERNEL_ISA
} // namespace wingbeat::internal
