#include "models/atmosphere/kernels.hpp"
#include "wingbeat/support/pack.hpp"

namespace wingbeat::models::atmosphere {
namespace {

using namespace internal;
using std::size_t;

/// A tile of the product that stays in registers.
template <size_t rows, size_t packs>
[[gnu::always_inline]] inline void multiply_tile(const Product& product, size_t row,
                                                 size_t column) {
    Pack sums[rows][packs] = {};
    const double* table = product.table + row * product.table_row_stride;
    const double* in = product.in + column;
    for (size_t k = 0; k < product.depth; ++k) {
        for (size_t i = 0; i < rows; ++i) {
            for (size_t pack = 0; pack < packs; ++pack) {
                sums[i][pack] += table[i * product.table_row_stride] * load(in + pack * lanes);
            }
        }
        table += product.table_depth_stride;
        in += product.in_stride;
    }
    for (size_t i = 0; i < rows; ++i) {
        for (size_t pack = 0; pack < packs; ++pack) {
            store(product.out + (row + i) * product.out_stride + column + pack * lanes,
                  sums[i][pack]);
        }
    }
}

/// Tiles of this height as far as they fit, and then lower ones.
template <size_t rows, size_t packs>
[[gnu::always_inline]] inline void multiply_strip(const Product& product, size_t row,
                                                  size_t column) {
    for (; row + rows <= product.rows; row += rows) {
        multiply_tile<rows, packs>(product, row, column);
    }
    if constexpr (rows > 1) {
        multiply_strip<rows / 2, packs>(product, row, column);
    }
}

void multiply(const Product& given) {
    const Product product = given; // A copy, which no store can alias.
    for (size_t column = 0; column < product.width;) {
        const size_t left = (product.width - column) / lanes;
        // Strips of one pack cannot keep the multipliers busy, so four packs are two and two.
        const size_t packs = left == 4 ? 2 : least(left, 3);
        if (packs == 3) {
            multiply_strip<4, 3>(product, 0, column);
        } else if (packs == 2) {
            multiply_strip<4, 2>(product, 0, column);
        } else {
            multiply_strip<4, 1>(product, 0, column);
        }
        column += packs * lanes;
    }
}

void reflect(double* runs, size_t length) {
    for (double* at = runs; at < runs + length; at += lanes) {
        Pack values[8];
        for (size_t run = 0; run < 8; ++run) {
            values[run] = load(at + run * length);
        }
        for (size_t bit = 1; bit < 8; bit *= 2) {
            for (size_t run = 0; run < 8; ++run) {
                if ((run & bit) == 0) {
                    const Pack odd = values[run + bit];
                    values[run + bit] = values[run] - odd;
                    values[run] += odd;
                }
            }
        }
        for (size_t run = 0; run < 8; ++run) {
            store(at + run * length, values[run]);
        }
    }
}

} // namespace

template <internal::Isa> TransformKernels TransformKernels::compiled_for() {
    return {internal::lanes, atmosphere::multiply, atmosphere::reflect};
}

template TransformKernels TransformKernels::compiled_for<internal::compiled_isa>();

} // namespace wingbeat::models::atmosphere
