// How the tuned shallow water kernel lays out its grid. For shallow_water_kernels.cpp only.
//
// Neighbours never share a pack: the lanes hold different members, or distant strips of one state.
#pragma once

#include "models/kernels.hpp"
#include "wingbeat/support/pack.hpp"

namespace wingbeat::models {
inline namespace WINGBEAT_KERNEL_ISA {

using internal::lanes;
using internal::least;
using internal::load;
using internal::Pack;
using internal::store;
using std::size_t;

/// Mass, and momentum along and across some direction: of a state or of its flux.
struct Triple {
    Pack h, along, across;
};

template <class Three> Three load_three(const double* from) {
    return {load(from), load(from + lanes), load(from + 2 * lanes)};
}

inline void store_three(double* to, Pack first, Pack second, Pack third) {
    store(to, first);
    store(to + lanes, second);
    store(to + 2 * lanes, third);
}

/// A cell is a pack of h, then of hu, then of hv. A row is some cells between two ghost cells.
constexpr size_t cell = 3 * lanes;

inline size_t row_size(size_t columns) { return (columns + 2) * cell; }

/// Each lane holds a member. Here and below, `row` points at one field of the left ghost cell.
struct Members {
    Members(const ShallowWaterRun& run, size_t members)
        : columns(run.nx), count(members), right_ghost((run.nx + 1) * cell),
          state_size(run.with_ring ? 3 * (run.nx + 2) * (run.ny + 2) : 3 * run.nx * run.ny) {}

    void read(double* stored, double* row, double*) const {
        internal::interleave({stored, count, columns, state_size}, row + cell, cell);
    }
    void write(const double* row, double* stored, double*) const {
        internal::deinterleave(row + cell, {stored, count, columns, state_size}, cell);
    }

    void fill_ghosts(double* row, double sign) const {
        store(row, sign * load(row + cell));
        store(row + right_ghost, sign * load(row + right_ghost - cell));
    }

    size_t columns, count, right_ghost, state_size;
};

/// Each lane holds a strip of one state. The last strips may reach past the wall; what happens
/// there never crosses the ghost cell.
struct Strips {
    static size_t width(const ShallowWaterRun& run) { return (run.nx + lanes - 1) / lanes; }

    explicit Strips(const ShallowWaterRun& run)
        : columns(width(run)), nx(run.nx),
          right_ghost(((nx - 1) % columns + 2) * cell + (nx - 1) / columns) {}

    void read(const double* stored, double* row, double* line) const {
        internal::copy(stored, nx, line);
        for (size_t x = nx; x < lanes * columns; ++x) {
            line[x] = stored[nx - 1];
        }
        internal::interleave({line, lanes, columns, columns}, row + cell, cell);
    }
    void write(const double* row, double* stored, double* line) const {
        internal::deinterleave(row + cell, {line, lanes, columns, columns}, cell);
        internal::copy(line, nx, stored);
    }

    void fill_ghosts(double* row, double sign) const {
        const Pack first = load(row + cell);
        const Pack last = load(row + columns * cell);
        store(row, internal::window<lanes - 1>(sign * first[0] - Pack{}, last));
        store(row + (columns + 1) * cell, internal::window<1>(first, last));
        row[right_ghost] = sign * row[right_ghost - cell];
    }

    static constexpr size_t count = 1;
    static constexpr size_t state_size = 0;
    size_t columns, nx, right_ghost;
};

/// The grid with its ring, which is rows 0 and ny + 1 and the ends of the others. Then come a row
/// that values pass through on their way from and to the states, and the spare rows.
template <class Layout> struct PaddedGrid {
    [[nodiscard]] double* row(size_t y) const { return values + y * row_size(layout.columns); }
    [[nodiscard]] double* spare_row(size_t index) const { return row(run.ny + 3 + index); }

    /// The first interior point of a row, in the first state.
    [[nodiscard]] double* stored(size_t field, size_t y) const {
        return run.with_ring ? states + (field * (run.ny + 2) + y) * (run.nx + 2) + 1
                             : states + (field * run.ny + y - 1) * run.nx;
    }

    void read(size_t y) const {
        for (size_t field = 0; field < 3; ++field) {
            layout.read(stored(field, y), row(y) + field * lanes, row(run.ny + 2));
        }
    }

    void write(size_t y) const {
        for (size_t field = 0; field < 3; ++field) {
            layout.write(row(y) + field * lanes, stored(field, y), row(run.ny + 2));
        }
    }

    void write_ends(size_t y) const {
        for (size_t field = 0; field < 3; ++field) {
            for (size_t member = 0; member < layout.count; ++member) {
                const double* from = row(y) + field * lanes + member;
                double* to = stored(field, y) + member * layout.state_size;
                to[-1] = from[0];
                to[run.nx] = from[layout.right_ghost];
            }
        }
    }

    /// A wall reverses the momentum across it: hu here, and hv below.
    void mirror_ends(size_t y) const {
        for (size_t field = 0; field < 3; ++field) {
            layout.fill_ghosts(row(y) + field * lanes, field == 1 ? -1 : 1);
        }
    }

    void mirror_row(size_t from, size_t to) const {
        for (size_t at = 0; at < row_size(layout.columns); at += cell) {
            const auto q = load_three<Triple>(row(from) + at);
            store_three(row(to) + at, q.h, q.along, -q.across);
        }
    }

    ShallowWaterRun run;
    Layout layout;
    double* states;
    double* values;
};

} // namespace WINGBEAT_KERNEL_ISA
} // namespace wingbeat::models
