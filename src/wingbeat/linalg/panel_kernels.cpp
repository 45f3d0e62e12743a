#include "wingbeat/linalg/panel_kernels.hpp"

#include "wingbeat/support/pack.hpp"

namespace wingbeat::internal {
namespace {

using std::size_t;

constexpr size_t doubles_per_line = 8;
/// Up to this many columns of B, a product only waits for A.
constexpr size_t narrow = 2;

/// `count` columns of A, from column `first` on and `spacing` columns apart.
struct Strands {
    Strands(const Panel& a, size_t first_column, size_t columns, size_t apart = 1)
        : values(a.values + first_column * a.stride), stride(apart * a.stride), first(first_column),
          count(columns), spacing(apart) {}

    const double* values;
    size_t stride, first, count, spacing;
};

/// A panel's columns follow each other in memory, so this order reads `count` long runs side by
/// side. One core gets half as much again from memory that way as from a single run.
template <class Work> void for_each_set_of_strands(const Panel& a, size_t count, Work work) {
    const size_t sets = a.columns / count;
    for (size_t set = 0; set < sets + (sets * count < a.columns ? 1 : 0); ++set) {
        work(set < sets ? Strands(a, set, count, sets)
                        : Strands(a, sets * count, a.columns - sets * count));
    }
}

template <size_t most, class Work> void with_constant(size_t wanted, Work work) {
    if (wanted == most) {
        work(std::integral_constant<size_t, most>{});
    } else if constexpr (most > 1) {
        with_constant<most - 1>(wanted, work);
    }
}

/// Covers `columns` with the fewest tiles, of nearly equal width: 8 is 4 + 4, not 5 + 3.
template <size_t most, class Tile> void for_each_tile(size_t columns, Tile tile) {
    size_t first = 0;
    for (size_t left = (columns + most - 1) / most; left > 0; --left) {
        size_t width = most; // (columns - first) / left, without the division.
        while (width * left > columns - first) {
            --width;
        }
        with_constant<most>(width, [&](auto constant) { tile(first, constant); });
        first += width;
    }
}

/// Where several tiles use each part of A, the first would wait for memory and the others leave it
/// idle. So tile number `turn` fetches the next column of two of the strands.
template <size_t height, size_t width>
void inner_product_tile(const Strands& a, const double* b, const Panel& shape, double* c,
                        size_t c_stride, size_t turn) {
    const double* next = a.values + shape.stride + 2 * turn % height * a.stride;
    const double* other = a.values + shape.stride + (2 * turn + 1) % height * a.stride;
    Pack sums[width * height] = {};
#pragma GCC unroll 1
    for (size_t row = 0; row < shape.rows; row += lanes) {
        if constexpr (width > narrow) {
            __builtin_prefetch(next + row, 0, 2);
            if constexpr (lanes == doubles_per_line) {
                __builtin_prefetch(other + row, 0, 2);
            } else {
                const double* const last = next;
                next = other;
                other = last;
            }
        }
        Pack left[height];
        for (size_t i = 0; i < height; ++i) {
            left[i] = load(a.values + i * a.stride + row);
        }
        for (size_t j = 0; j < width; ++j) {
            const Pack right = load(b + j * shape.stride + row);
            for (size_t i = 0; i < height; ++i) {
                sums[j * height + i] += left[i] * right;
            }
        }
    }
#pragma GCC unroll 20
    for (size_t k = 0; k < width * height; ++k) {
        const size_t first = k / lanes * lanes;
        c[k / height * c_stride + k % height * a.spacing] +=
            lane_sums(sums + first, width * height - first)[k % lanes];
    }
}

template <size_t height, size_t width>
void add_inner_products_by(Panel a, Panel b, double* c, size_t c_stride) {
    for_each_set_of_strands(a, height, [&](const Strands& strands) {
        with_constant<height>(strands.count, [&](auto rows) {
            size_t turn = 0;
            for_each_tile<width>(b.columns, [&](size_t j, auto columns) {
                inner_product_tile<rows, columns>(strands, b.values + j * b.stride, b,
                                                  c + j * c_stride + strands.first, c_stride,
                                                  turn++);
            });
        });
    });
}

/// A tile of sums fills most of the 32 (AVX-512) or 16 vector registers.
void add_inner_products(Panel a, Panel b, double* c, size_t c_stride) {
    if (b.columns <= narrow) {
        add_inner_products_by<4, narrow>(a, b, c, c_stride);
    } else {
        add_inner_products_by<lanes == 8 ? 4 : 3, lanes == 8 ? 5 : 4>(a, b, c, c_stride);
    }
}

constexpr size_t tile_packs = lanes == 8 ? 4 : 2;
constexpr size_t tile_columns = 5;

/// As for the inner products, each tile fetches a share of the next part of A.
struct Lookahead {
    /// Once for each `tile_packs` packs of A that a tile loads.
    void advance() {
        if (half_step > 0) {
            __builtin_prefetch(at, 0, 2);
            __builtin_prefetch(at + half_step, 0, 2);
            at += 2 * half_step;
        }
    }

    const char* at = nullptr;
    size_t half_step = 0;
};

/// Rows `row` onwards, as many as a tile holds.
template <size_t height, size_t width>
void subtract_tile(const Strands& a, size_t row, const double* c, size_t c_stride, double* b,
                   size_t b_stride, Lookahead& ahead) {
    Pack rest[width][height];
#pragma GCC unroll 8
    for (size_t j = 0; j < width; ++j) {
#pragma GCC unroll 8
        for (size_t i = 0; i < height; ++i) {
            rest[j][i] = load(b + j * b_stride + row + i * lanes);
        }
    }
    for (size_t k = 0; k < a.count; ++k) {
        ahead.advance();
        for (size_t i = 0; i < height; ++i) {
            const Pack column = load(a.values + k * a.stride + row + i * lanes);
            for (size_t j = 0; j < width; ++j) {
                rest[j][i] -= column * c[j * c_stride + k * a.spacing];
            }
        }
    }
#pragma GCC unroll 8
    for (size_t j = 0; j < width; ++j) {
#pragma GCC unroll 8
        for (size_t i = 0; i < height; ++i) {
            store(b + j * b_stride + row + i * lanes, rest[j][i]);
        }
    }
}

/// The tiles take turns on `rows` rows of A at a time, which then stay in the L1 cache.
template <size_t height, size_t most>
void subtract_strands(const Strands& a, const double* c, size_t c_stride, Panel b, size_t rows,
                      Lookahead ahead = {}) {
    for (size_t first = 0; first < b.rows; first += rows) {
        for_each_tile<most>(b.columns, [&](size_t j, auto width) {
            for (size_t row = first; row < first + rows; row += height * lanes) {
                subtract_tile<height, width>(a, row, c + j * c_stride + a.first, c_stride,
                                             b.values + j * b.stride, b.stride, ahead);
            }
        });
    }
}

[[gnu::flatten]] void subtract_product(Panel a, const double* c, size_t c_stride, Panel b) {
    if (b.columns <= narrow) {
        for_each_set_of_strands(a, 4, [&](const Strands& strands) {
            subtract_strands<4, narrow>(strands, c, c_stride, b, b.rows);
        });
    } else if (b.columns <= tile_columns) {
        for_each_set_of_strands(a, 8, [&](const Strands& strands) {
            subtract_strands<tile_packs, tile_columns>(strands, c, c_stride, b, b.rows);
        });
    } else {
        constexpr size_t part = 32;
        const size_t tiles = (b.columns + tile_columns - 1) / tile_columns;
        for (size_t k = 0; k < a.columns; k += part) {
            const double* next =
                k + part < a.columns ? a.values + (k + part) * a.stride : a.following;
            subtract_strands<tile_packs, tile_columns>(
                Strands(a, k, least(part, a.columns - k)), c, c_stride, b, panel_row_unit,
                {reinterpret_cast<const char*>(next),
                 next == nullptr ? 0 : tile_packs * sizeof(Pack) / (2 * tiles)});
        }
    }
}

void scale(Panel column, double factor) {
    for (size_t row = 0; row < column.rows; row += lanes) {
        store(column.values + row, factor * load(column.values + row));
    }
}

} // namespace

template <Isa> PanelKernels PanelKernels::compiled_for() {
    return {internal::add_inner_products, internal::subtract_product, internal::scale};
}

template PanelKernels PanelKernels::compiled_for<compiled_isa>();

} // namespace wingbeat::internal
