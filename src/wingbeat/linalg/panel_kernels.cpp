#include "wingbeat/linalg/panel_kernels.hpp"

#include "wingbeat/support/pack.hpp"

namespace wingbeat::internal {
namespace {

using std::size_t;

// A tile of sums fills most of the 32 (AVX-512) or 16 vector registers.
constexpr size_t tile_height = lanes == 8 ? 4 : 2;
constexpr size_t max_tile_width = 5;

size_t tile_count(size_t columns) { return (columns + max_tile_width - 1) / max_tile_width; }

/// Where several tiles use each part of A, the first would wait for memory and the others leave it
/// idle. So each fetches a share of the next part. A single tile is best left to the hardware.
class Lookahead {
  public:
    /// For the part that follows the columns of `a` before `end`.
    Lookahead(const Panel& a, size_t end, size_t tiles)
        : at_(reinterpret_cast<const char*>(end < a.columns ? a.values + end * a.stride
                                                            : a.following)),
          half_step_(at_ == nullptr || tiles < 2 ? 0 : tile_height * sizeof(Pack) / (2 * tiles)) {}

    /// Once for each `tile_height` packs of A that a tile loads.
    void advance() {
        if (half_step_ > 0) {
            __builtin_prefetch(at_, 0, 2);
            __builtin_prefetch(at_ + half_step_, 0, 2);
            at_ += 2 * half_step_;
        }
    }

  private:
    const char* at_;
    size_t half_step_;
};

template <size_t height, size_t width>
void inner_product_tile(const double* a, const double* b, const Panel& shape, double* c,
                        size_t c_stride, Lookahead& shared) {
    Lookahead ahead = shared; // A copy stays in registers.
    Pack sums[width * height] = {};
    for (size_t row = 0; row < shape.rows; row += lanes) {
        ahead.advance();
        Pack left[height];
        for (size_t i = 0; i < height; ++i) {
            left[i] = load(a + i * shape.stride + row);
        }
        for (size_t j = 0; j < width; ++j) {
            const Pack right = load(b + j * shape.stride + row);
            for (size_t i = 0; i < height; ++i) {
                sums[j * height + i] += left[i] * right;
            }
        }
    }
    shared = ahead;
#pragma GCC unroll 20
    for (size_t k = 0; k < width * height; ++k) {
        const size_t first = k / lanes * lanes;
        c[k / height * c_stride + k % height] +=
            lane_sums(sums + first, width * height - first)[k % lanes];
    }
}

/// Rows `row` onwards, as many as a tile holds.
template <size_t width>
void subtract_tile(const Panel& a, size_t row, const double* c, size_t c_stride, double* b,
                   Lookahead& ahead) {
    Pack rest[width][tile_height];
#pragma GCC unroll 8
    for (size_t j = 0; j < width; ++j) {
#pragma GCC unroll 8
        for (size_t i = 0; i < tile_height; ++i) {
            rest[j][i] = load(b + j * a.stride + row + i * lanes);
        }
    }
    for (size_t k = 0; k < a.columns; ++k) {
        ahead.advance();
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
    for (size_t left = tile_count(columns); left > 0; --left) {
        size_t width = max_tile_width; // (columns - first) / left, without the division.
        while (width * left > columns - first) {
            --width;
        }
        with_width(width, [&](auto constant) { tile(first, constant); });
        first += width;
    }
}

void add_strips(Panel a, Panel b, double* c, size_t c_stride) {
    const auto strip = [&](size_t i, auto height) {
        Lookahead ahead(a, i + height, height == tile_height ? tile_count(b.columns) : 1);
        for_each_tile(b.columns, [&](size_t j, auto width) {
            inner_product_tile<height, width>(a.values + i * a.stride, b.values + j * b.stride, a,
                                              c + j * c_stride + i, c_stride, ahead);
        });
    };
    for (size_t i = 0; i < a.columns; i += tile_height) {
        with_width<tile_height>(least(tile_height, a.columns - i),
                                [&](auto height) { strip(i, height); });
    }
}

/// Only about ten columns of B stay in the L1 cache. A wider B goes in parts over some columns of
/// A, which stay in the L2 cache.
void add_inner_products(Panel a, Panel b, double* c, size_t c_stride) {
    constexpr size_t width = 2 * max_tile_width;
    const size_t height = b.columns > width ? 64 : a.columns;
    for (size_t i = 0; i < a.columns; i += height) {
        const Panel rows{a.values + i * a.stride, a.rows, a.stride, least(height, a.columns - i),
                         i + height < a.columns ? a.values + (i + height) * a.stride : a.following};
        for (size_t j = 0; j < b.columns; j += width) {
            add_strips(rows,
                       {b.values + j * b.stride, b.rows, b.stride, least(width, b.columns - j)},
                       c + j * c_stride + i, c_stride);
        }
    }
}

[[gnu::flatten]] void subtract_product(Panel a, const double* c, size_t c_stride, Panel b) {
    // Several tiles take turns on a few rows of A, which then stay in the L1 cache. A single tile
    // reads few enough columns at once for the hardware prefetcher to follow.
    const size_t tiles = tile_count(b.columns);
    const size_t rows = tiles > 1 ? panel_row_unit : a.rows;
    const size_t columns = tiles > 1 ? 32 : 16;
    for (size_t k = 0; k < a.columns; k += columns) {
        const Panel part{a.values + k * a.stride, a.rows, a.stride, least(columns, a.columns - k)};
        Lookahead ahead(a, k + columns, tiles);
        for (size_t first = 0; first < a.rows; first += rows) {
            for_each_tile(b.columns, [&](size_t j, auto width) {
                for (size_t row = first; row < first + rows; row += tile_height * lanes) {
                    subtract_tile<width>(part, row, c + j * c_stride + k, c_stride,
                                         b.values + j * b.stride, ahead);
                }
            });
        }
    }
}

} // namespace

template <Isa> PanelKernels PanelKernels::compiled_for() {
    return {internal::add_inner_products, internal::subtract_product};
}

template PanelKernels PanelKernels::compiled_for<compiled_isa>();

} // namespace wingbeat::internal
