// The loop under the learned method, along a line of single-precision values:
//
//     out[i] = factor[i] * sum over t of  weight[t] * a[product[t].a + i] * b[product[t].b + i]
//
// A null `factor` stands for ones.
#pragma once

#include "wingbeat/support/isa.hpp"

#include <cstddef>

namespace wingbeat::internal {

/// A line is fastest if its length is a multiple of this.
constexpr std::size_t line_unit = 16;

/// Neighbours in a list that have the same `a` read it once.
struct Product {
    std::ptrdiff_t a;
    std::ptrdiff_t b;
};

struct Products {
    const Product* places;
    const float* weights;
    std::size_t count;
};

struct LineKernels {
    void (*sum_products)(Products products, const float* a, const float* b, const float* factor,
                         std::size_t length, float* out);

    template <Isa> static LineKernels compiled_for();
};

/// For the widest instruction set that may be used.
const LineKernels& line_kernels();

} // namespace wingbeat::internal
