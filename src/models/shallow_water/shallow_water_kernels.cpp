// Two-step Lax-Wendroff in one sweep, in place. Each flux is computed once, which takes three
// divisions per cell where the plain kernel has sixteen, and is carried to the next cell in
// registers or to the next row in a buffer.
#include "models/shallow_water/shallow_water_layout.hpp"

namespace wingbeat::models {
namespace {

/// hu u + g h^2 / 2, hu v and hv v + g h^2 / 2.
struct Stresses {
    Pack xx, xy, yy;
};

Stresses stresses_of(Triple q, double half_g) {
    const Pack per_depth = 1 / q.h;
    const Pack pressure = half_g * q.h * q.h;
    const Pack u = q.along * per_depth;
    return {q.along * u + pressure, q.across * u, q.across * per_depth * q.across + pressure};
}

/// Twice the flux through the face between two cells. Doubling saves the halving of each mean.
Triple face_flux(Triple low, Pack low_along, Pack low_across, Triple high, Pack high_along,
                 Pack high_across, double ratio, double quarter_g) {
    const Pack h = (high.h + low.h) - ratio * (high.along - low.along);
    const Pack along = (high.along + low.along) - ratio * (high_along - low_along);
    const Pack across = (high.across + low.across) - ratio * (high_across - low_across);
    const Pack speed = along / h;
    return {along, along * speed + quarter_g * h * h, across * speed};
}

Triple turned(Triple q) { return {q.h, q.across, q.along}; }

/// What a step carries from row to row: the row's stresses, and the fluxes through its lower faces.
struct Carried {
    double* stresses;
    double* lower_fluxes;
};

/// Moves what is carried up from `here` to the next row and, but for the ring, updates `here`.
template <bool update>
void sweep_row(const ShallowWaterRun& run, size_t columns, double* here, Carried carried) {
    const double* above = here + row_size(columns);
    const double ratio = run.dt_over_dx;
    const double half_ratio = ratio / 2;
    const double half_g = run.gravity / 2;
    const double quarter_g = run.gravity / 4;
    const auto flux_right_of = [&](size_t at) {
        const auto s = load_three<Stresses>(carried.stresses + at);
        const auto s_next = load_three<Stresses>(carried.stresses + at + cell);
        return face_flux(load_three<Triple>(here + at), s.xx, s.xy,
                         load_three<Triple>(here + at + cell), s_next.xx, s_next.xy, ratio,
                         quarter_g);
    };
    const auto keep = [&](size_t at, Stresses s) {
        store_three(carried.stresses + at, s.xx, s.xy, s.yy);
    };

    const size_t end = (columns + 1) * cell;
    Triple left = update ? flux_right_of(0) : Triple{};
    keep(0, stresses_of(load_three<Triple>(above), half_g));
    Stresses s_above = stresses_of(load_three<Triple>(above + cell), half_g);
    for (size_t at = cell; at < end; at += cell) {
        // A cell early, so that the two divisions on the way to the upper flux overlap.
        const Stresses s_above_next = stresses_of(load_three<Triple>(above + at + cell), half_g);
        const auto q = load_three<Triple>(here + at);
        const auto s = load_three<Stresses>(carried.stresses + at);
        const Triple upper =
            face_flux(turned(q), s.yy, s.xy, turned(load_three<Triple>(above + at)), s_above.yy,
                      s_above.xy, ratio, quarter_g);
        if constexpr (update) {
            const Triple right = flux_right_of(at);
            const auto lower = load_three<Triple>(carried.lower_fluxes + at);
            const auto net = [&](Pack west, Pack east, Pack top, Pack bottom) {
                return half_ratio * ((east - west) + (top - bottom));
            };
            store_three(here + at, q.h - net(left.h, right.h, upper.h, lower.h),
                        q.along - net(left.along, right.along, upper.across, lower.across),
                        q.across - net(left.across, right.across, upper.along, lower.along));
            left = right;
        }
        keep(at, s_above);
        store_three(carried.lower_fluxes + at, upper.h, upper.along, upper.across);
        s_above = s_above_next;
    }
    keep(end, s_above);
}

/// Rows `first` to `end` - 1 of the interior, and whether this is their last step.
struct Band {
    size_t first;
    size_t end;
    bool last_step;
};

/// A state keeps the ring with which its last step began.
template <class Layout> void prepare_ring(const PaddedGrid<Layout>& padded, Band band) {
    const bool kept = band.last_step && padded.run.with_ring;
    const auto mirror = [&](size_t from, size_t to) {
        padded.mirror_row(from, to);
        if (kept) {
            padded.write(to);
            padded.write_ends(to);
        }
    };
    if (band.first == 1) {
        mirror(1, 0);
    }
    if (band.end > padded.run.ny) {
        mirror(padded.run.ny, band.end);
    }
    for (size_t y = band.first; kept && y < band.end; ++y) {
        padded.write_ends(y);
    }
}

template <class Layout>
[[gnu::flatten, gnu::noinline]] void step_band(const PaddedGrid<Layout> padded, Band band,
                                               Carried carried) {
    const ShallowWaterRun run = padded.run;
    const size_t columns = padded.layout.columns;
    if (band.first == 1) {
        for (size_t at = 0; at < row_size(columns); at += cell) {
            const Stresses s = stresses_of(load_three<Triple>(padded.row(0) + at), run.gravity / 2);
            store_three(carried.stresses + at, s.xx, s.xy, s.yy);
        }
        sweep_row<false>(run, columns, padded.row(0), carried);
    }
    for (size_t y = band.first; y < band.end; ++y) {
        sweep_row<true>(run, columns, padded.row(y), carried);
        padded.mirror_ends(y);
    }
}

/// Where the grid outgrows the L2 cache, one band of rows at a time goes through several steps.
/// The band of each step lies a row below that of the step before, whose results it needs.
struct Tiling {
    Tiling(const ShallowWaterRun& run, size_t columns) : rows(run.ny) {
        constexpr size_t cached_doubles = 98304;
        const size_t cached_rows = cached_doubles / row_size(columns);
        if (cached_rows >= 12 && cached_rows < run.ny) {
            rows = cached_rows / 2;
            steps = least(cached_rows / 6, 10); // Each takes three more rows.
        }
    }

    size_t rows;
    size_t steps = 1;
};

template <class Layout> [[gnu::flatten]] void advance(const PaddedGrid<Layout> padded) {
    const ShallowWaterRun& run = padded.run;
    const Tiling tiling(run, padded.layout.columns);
    const auto row_below = [&](size_t y, size_t lag) {
        return least(y > lag ? y - lag : 1, run.ny + 1);
    };
    for (size_t done = 0; done < run.steps; done += tiling.steps) {
        const size_t steps = least(tiling.steps, run.steps - done);
        for (size_t front = 1; front < run.ny + steps; front += tiling.rows) {
            for (size_t y = front == 1 ? 1 : front + 1;
                 done == 0 && y <= least(front + tiling.rows, run.ny); ++y) {
                padded.read(y);
                padded.mirror_ends(y);
            }
            for (size_t step = 0; step < steps; ++step) {
                const Band band{row_below(front, step), row_below(front + tiling.rows, step),
                                done + step + 1 == run.steps};
                if (band.first == band.end) {
                    continue;
                }
                prepare_ring(padded, band);
                step_band(padded, band,
                          {padded.spare_row(2 * step), padded.spare_row(2 * step + 1)});
                for (size_t y = band.first; band.last_step && y < band.end; ++y) {
                    padded.write(y);
                }
            }
        }
    }
}

size_t scratch_size(const ShallowWaterRun& run, bool side_by_side) {
    const auto size = [&](size_t columns) {
        return (run.ny + 3 + 2 * Tiling(run, columns).steps) * row_size(columns);
    };
    const size_t single = size(Strips::width(run));
    return side_by_side && size(run.nx) > single ? size(run.nx) : single;
}

void side_by_side(const ShallowWaterRun& run, double* states, size_t members, double* scratch) {
    advance<Members>({run, Members(run, members), states, scratch});
}

void single(const ShallowWaterRun& run, double* state, double* scratch) {
    advance<Strips>({run, Strips(run), state, scratch});
}

} // namespace

template <internal::Isa> ShallowWaterKernels ShallowWaterKernels::compiled_for() {
    return {{lanes, scratch_size, side_by_side, single}};
}

template ShallowWaterKernels ShallowWaterKernels::compiled_for<internal::compiled_isa>();

} // namespace wingbeat::models
