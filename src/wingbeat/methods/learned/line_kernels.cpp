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
    } else {
        for (; i < length; ++i) {
            float sum = 0;
            for (std::size_t t = 0; t < products.count; ++t) {
                sum += products.weights[t] * (a + i)[products.places[t].a] *
                       (b + i)[products.places[t].b];
            }
            out[i] = factor == nullptr ? sum : sum * factor[i];
        }
    }
}

} // namespace

template <Isa> LineKernels LineKernels::compiled_for() { return {sum_packs<6>}; }

template LineKernels LineKernels::compiled_for<compiled_isa>();

} // namespace wingbeat::internal
