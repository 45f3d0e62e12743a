#include "wingbeat/methods/learned/line_kernels.hpp"

#include "wingbeat/support/pack.hpp"

namespace wingbeat::internal {
namespace {

constexpr std::size_t floats = 2 * lanes;
using Floats = float __attribute__((vector_size(floats * sizeof(float))));

Floats load_floats(const float* from) {
    Floats pack;
    __builtin_memcpy(&pack, from, sizeof pack);
    return pack;
}

template <std::size_t packs>
void sum_packs(Products products, const float* a, const float* b, const float* factor,
               std::size_t length, float* out) {
    std::size_t i = 0;
    for (; i + packs * floats <= length; i += packs * floats) {
        Floats sum[packs] = {};
        for (std::size_t t = 0; t < products.count;) {
            const std::ptrdiff_t shared = products.places[t].a;
            Floats part[packs] = {};
            for (; t < products.count && products.places[t].a == shared; ++t) {
#pragma GCC unroll 6
                for (std::size_t k = 0; k < packs; ++k) {
                    part[k] += products.weights[t] *
                               load_floats(b + products.places[t].b + i + k * floats);
                }
            }
#pragma GCC unroll 6
            for (std::size_t k = 0; k < packs; ++k) {
                sum[k] += part[k] * load_floats(a + shared + i + k * floats);
            }
        }
#pragma GCC unroll 6
        for (std::size_t k = 0; k < packs; ++k) {
            if (factor != nullptr) {
                sum[k] *= load_floats(factor + i + k * floats);
            }
            __builtin_memcpy(out + i + k * floats, &sum[k], sizeof(Floats));
        }
    }
    if constexpr (packs > 1) {
        if (i < length) {
            sum_packs<packs - 1>(products, a + i, b + i, factor == nullptr ? factor : factor + i,
                                 length - i, out + i);
        }
    }
}

template <std::size_t height, std::size_t packs>
void multiply_tiles(Lines<const float> a, Lines<const float> b, Lines<float> c, std::size_t inner,
                    std::size_t length) {
    std::size_t i = 0;
    for (; i + packs * floats <= length; i += packs * floats) {
        Floats sum[height][packs] = {};
        for (std::size_t t = 0; t < inner; ++t) {
#pragma GCC unroll 4
            for (std::size_t k = 0; k < packs; ++k) {
                const Floats line = load_floats(b.values + t * b.stride + i + k * floats);
#pragma GCC unroll 4
                for (std::size_t row = 0; row < height; ++row) {
                    sum[row][k] += a.values[row * a.stride + t] * line;
                }
            }
        }
#pragma GCC unroll 12
        for (std::size_t tile = 0; tile < height * packs; ++tile) {
            const Floats pack = sum[tile / packs][tile % packs];
            __builtin_memcpy(c.values + tile / packs * c.stride + i + tile % packs * floats, &pack,
                             sizeof pack);
        }
    }
    if constexpr (packs > 1) {
        multiply_tiles<height, packs - 1>(a, {b.values + i, b.stride}, {c.values + i, c.stride},
                                          inner, length - i);
    }
}

template <std::size_t height>
void multiply(Lines<const float> a, Lines<const float> b, Lines<float> c, std::size_t rows,
              std::size_t inner, std::size_t length) {
    for (std::size_t row = 0; row < rows; row += height) {
        const Lines<const float> left{a.values + row * a.stride, a.stride};
        const Lines<float> out{c.values + row * c.stride, c.stride};
        if (row + height <= rows) {
            multiply_tiles<height, 3>(left, b, out, inner, length);
        } else if constexpr (height > 1) {
            multiply<1>(left, b, out, rows - row, inner, length);
        }
    }
}

} // namespace

template <Isa> LineKernels LineKernels::compiled_for() {
    return {internal::multiply<4>, sum_packs<6>};
}

template LineKernels LineKernels::compiled_for<compiled_isa>();

} // namespace wingbeat::internal
