#include "wingbeat/linalg/panel_kernels.hpp"

#include "wingbeat/support/pack.hpp"

namespace wingbeat::internal {
namespace {

using std::size_t;

// A tile of sums fills most of the 32 (AVX-512) or 16 vector registers.
constexpr size_t tile_height = lanes == 8 ? 4 : 2;
constexpr size_t max_tile_width = 5;

template <size_t height, size_t width>
void inner_product_tile(const double* a, const double* b, const Panel& shape, double* c,
                        size_t c_stride) {
    Pack sums[height][width] = {};
    for (size_t row = 0; row < shape.rows; row += lanes) {
        Pack left[height];
        for (size_t i = 0; i < height; ++i) {
            left[i] = load(a + i * shape.stride + row);
        }
        for (size_t j = 0; j < width; ++j) {
            const Pack right = load(b + j * shape.stride + row);
            for (size_t i = 0; i < height; ++i) {
                sums[i][j] += left[i] * right;
            }
        }
    }
#pragma GCC unroll 8
    for (size_t j = 0; j < width; ++j) {
#pragma GCC unroll 8
        for (size_t i = 0; i < height; ++i) {
            c[j * c_stride + i] += lane_sum(sums[i][j]);
        }
    }
}

template <size_t width>
void subtract_tiles(const Panel& a, const double* c, size_t c_stride, double* b) {
    for (size_t row = 0; row < a.rows; row += tile_height * lanes) {
        Pack rest[width][tile_height];
#pragma GCC unroll 8
        for (size_t j = 0; j < width; ++j) {
#pragma GCC unroll 8
            for (size_t i = 0; i < tile_height; ++i) {
                rest[j][i] = load(b + j * a.stride + row + i * lanes);
            }
        }
        for (size_t k = 0; k < a.columns; ++k) {
            for (size_t i = 0; i < tile_height; ++i) {
                const Pack column = load(a.values + k * a.stride + row + i * lanes);
                for (size_t j = 0; j < width; ++j) {
                    rest[j][i] -= column * c[j * c_stride + k];
                }
            }
        }
#pragma GCC unroll 8
        for (size_t j = 0; j < width; ++j) {
#pragma GCC unroll 8
            for (size_t i = 0; i < tile_height; ++i) {
                store(b + j * a.stride + row + i * lanes, rest[j][i]);
            }
        }
    }
}

template <size_t width = max_tile_width, class Tile> void with_width(size_t wanted, Tile tile) {
    if (wanted == width) {
        tile(std::integral_constant<size_t, width>{});
    } else if constexpr (width > 1) {
        with_width<width - 1>(wanted, tile);
    }
}

/// Covers `columns` with the fewest tiles, of nearly equal width: 8 is 4 + 4, not 5 + 3.
template <class Tile> void for_each_tile(size_t columns, Tile tile) {
    size_t first = 0;
    for (size_t left = (columns + max_tile_width - 1) / max_tile_width; left > 0; --left) {
        const size_t width = (columns - first) / left;
        with_width(width, [&](auto constant) { tile(first, constant); });
        first += width;
    }
}

void add_inner_products(Panel a, Panel b, double* c, size_t c_stride) {
    const auto strip = [&](size_t i, auto height) {
        for_each_tile(b.columns, [&](size_t j, auto width) {
            inner_product_tile<height, width>(a.values + i * a.stride, b.values + j * b.stride, a,
                                              c + j * c_stride + i, c_stride);
        });
    };
    size_t i = 0;
    for (; i + tile_height <= a.columns; i += tile_height) {
        strip(i, std::integral_constant<size_t, tile_height>{});
    }
    for (; i < a.columns; ++i) {
        strip(i, std::integral_constant<size_t, 1>{});
    }
}

void subtract_product(Panel a, const double* c, size_t c_stride, Panel b) {
    constexpr size_t streams = 16; // Few enough for the hardware prefetcher to follow.
    for (size_t k = 0; k < a.columns; k += streams) {
        const Panel part{a.values + k * a.stride, a.rows, a.stride,
                         a.columns - k < streams ? a.columns - k : streams};
        for_each_tile(b.columns, [&](size_t j, auto width) {
            subtract_tiles<width>(part, c + j * c_stride + k, c_stride, b.values + j * b.stride);
        });
    }
}

} // namespace

template <Isa> PanelKernels PanelKernels::compiled_for() {
    return {internal::add_inner_products, internal::subtract_product};
}

template PanelKernels PanelKernels::compiled_for<compiled_isa>();

} // namespace wingbeat::internal
