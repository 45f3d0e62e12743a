// The loops under the learned method, along lines of single-precision values. The main one is
//
//     out[i] = factor[i] * sum over t of  weight[t] * a[product[t].a + i] * b[product[t].b + i]
//
// A null `factor` stands for ones.
#pragma once

#include "wingbeat/support/isa.hpp"

#include <cstddef>

namespace wingbeat::internal {

/// The length of a line is a multiple of this.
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

/// A matrix whose rows are lines, `stride` apart.
template <class Value> struct Lines {
    Value* values;
    std::size_t stride;
};

struct LineKernels {
    /// C = A B, of `rows` x `length`, where A has `inner` columns.
    void (*multiply)(Lines<const float> a, Lines<const float> b, Lines<float> c, std::size_t rows,
                     std::size_t inner, std::size_t length);

    void (*sum_products)(Products products, const float* a, const float* b, const float* factor,
                         std::size_t length, float* out);

    template <Isa> static LineKernels compiled_for();
};

/// For the widest instruction set that may be used.
const LineKernels& line_kernels();

} // namespace wingbeat::internal
