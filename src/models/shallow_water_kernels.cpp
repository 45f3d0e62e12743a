// Two-step Lax-Wendroff in one sweep, in place. Each flux is computed once, which takes three
// divisions per cell where the plain kernel has sixteen, and is carried to the next cell in
// registers or to the next row in a buffer.
#include "models/kernels.hpp"
#include "wingbeat/support/pack.hpp"

namespace wingbeat::models {
namespace {

using internal::lanes;
using internal::load;
using internal::Pack;
using internal::store;
using internal::window;
using std::size_t;

/// Mass, and momentum along and across some direction: of a state or of its flux.
struct Triple {
    Pack h, along, across;
};

/// hu u + g h^2 / 2, hu v and hv v + g h^2 / 2.
struct Stresses {
    Pack xx, xy, yy;
};

template <class Three> Three load_three(const double* from) {
    return {load(from), load(from + lanes), load(from + 2 * lanes)};
}

void store_three(double* to, Pack first, Pack second, Pack third) {
    store(to, first);
    store(to + lanes, second);
    store(to + 2 * lanes, third);
}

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

/// The grid with its ring. A row is a list of packs, and each pack of h is followed by hu and hv.
template <bool members_in_lanes> struct Sheet {
    static constexpr size_t cell = 3 * lanes;

    Sheet(const ShallowWaterRun& run, double* scratch)
        : width(run.nx + 2), height(run.ny + 2),
          packs(members_in_lanes ? width : (width + lanes - 1) / lanes), stride((packs + 1) * cell),
          values(scratch) {}

    /// Two more rows hold the current row's stresses, and the fluxes through its lower faces.
    [[nodiscard]] size_t size() const { return (height + 2) * stride; }
    [[nodiscard]] double* row(size_t y) const { return values + y * stride; }

    [[nodiscard]] double* at(size_t field, size_t y, size_t x) const {
        return row(y) + field * lanes +
               (members_in_lanes ? x * cell : x / lanes * cell + x % lanes);
    }

    static Pack right_of(Pack here, Pack next) {
        return members_in_lanes ? next : window<1>(here, next);
    }
    static Pack left_of(Pack previous, Pack here) {
        return members_in_lanes ? previous : window<lanes - 1>(previous, here);
    }

    void fill_ring() const {
        for (size_t y = 1; y + 1 < height; ++y) {
            for (size_t field = 0; field < 3; ++field) {
                const double sign = field == 1 ? -1 : 1;
                if constexpr (members_in_lanes) {
                    store(at(field, y, 0), sign * load(at(field, y, 1)));
                    store(at(field, y, width - 1), sign * load(at(field, y, width - 2)));
                } else {
                    *at(field, y, 0) = sign * *at(field, y, 1);
                    *at(field, y, width - 1) = sign * *at(field, y, width - 2);
                }
            }
        }
        for (size_t offset = 0; offset < packs * cell; offset += cell) {
            const auto low = load_three<Triple>(row(1) + offset);
            const auto high = load_three<Triple>(row(height - 2) + offset);
            store_three(row(0) + offset, low.h, low.along, -low.across);
            store_three(row(height - 1) + offset, high.h, high.along, -high.across);
        }
    }

    size_t width, height, packs, stride;
    double* values;
};

/// Moves the buffers up from row y to y + 1 and, unless y is the ring, updates row y.
template <bool update, class Grid>
void sweep_row(const Grid sheet, size_t y, double ratio, double gravity) {
    constexpr size_t cell = Grid::cell;
    double* here = sheet.row(y);
    const double* above = sheet.row(y + 1);
    double* stresses = sheet.row(sheet.height);
    double* lower_fluxes = sheet.row(sheet.height + 1);
    const double half_ratio = ratio / 2;
    const double quarter_g = gravity / 4;

    Triple previous{};
    for (size_t at = 0; at < sheet.packs * cell; at += cell) {
        const auto q = load_three<Triple>(here + at);
        const auto s = load_three<Stresses>(stresses + at);
        const auto q_above = load_three<Triple>(above + at);
        const Stresses s_above = stresses_of(q_above, gravity / 2);
        const Triple upper = face_flux(turned(q), s.yy, s.xy, turned(q_above), s_above.yy,
                                       s_above.xy, ratio, quarter_g);
        if constexpr (update) {
            const auto next = load_three<Triple>(here + at + cell);
            const auto s_next = load_three<Stresses>(stresses + at + cell);
            const Triple q_right{Grid::right_of(q.h, next.h), Grid::right_of(q.along, next.along),
                                 Grid::right_of(q.across, next.across)};
            const Triple right = face_flux(q, s.xx, s.xy, q_right, Grid::right_of(s.xx, s_next.xx),
                                           Grid::right_of(s.xy, s_next.xy), ratio, quarter_g);
            const auto lower = load_three<Triple>(lower_fluxes + at);
            const auto net = [&](Pack before, Pack out, Pack top, Pack bottom) {
                return half_ratio * ((out - Grid::left_of(before, out)) + (top - bottom));
            };
            store_three(here + at, q.h - net(previous.h, right.h, upper.h, lower.h),
                        q.along - net(previous.along, right.along, upper.across, lower.across),
                        q.across - net(previous.across, right.across, upper.along, lower.along));
            previous = right;
        }
        store_three(stresses + at, s_above.xx, s_above.xy, s_above.yy);
        store_three(lower_fluxes + at, upper.h, upper.along, upper.across);
    }
}

/// Calls copy(entry of the state, place in the sheet) for the points at least `margin` inside.
template <class Grid, class Copy>
void for_each_point(const ShallowWaterRun& run, const Grid& sheet, size_t margin, Copy copy) {
    const size_t skip = run.with_ring ? 0 : 1;
    const size_t width = sheet.width - 2 * skip;
    const size_t height = sheet.height - 2 * skip;
    for (size_t field = 0; field < 3; ++field) {
        for (size_t y = margin; y < sheet.height - margin; ++y) {
            for (size_t x = margin; x < sheet.width - margin; ++x) {
                copy((field * height + y - skip) * width + x - skip, sheet.at(field, y, x));
            }
        }
    }
}

template <bool members_in_lanes>
[[gnu::flatten]] void advance(const ShallowWaterRun& run, double* states, size_t members,
                              double* scratch) {
    const Sheet<members_in_lanes> sheet(run, scratch);
    const size_t ring = run.with_ring ? 2 : 0;
    const size_t size = 3 * (run.nx + ring) * (run.ny + ring);
    const auto write = [&](size_t entry, const double* place) {
        for (size_t member = 0; member < members; ++member) {
            states[member * size + entry] = place[member];
        }
    };

    // Padding is still water. What it turns into never reaches the interior, because of the ring.
    for (size_t at = 0; at < sheet.size(); at += sheet.cell) {
        store_three(scratch + at, Pack{} + 1, Pack{}, Pack{});
    }
    for_each_point(run, sheet, 1, [&](size_t entry, double* place) {
        for (size_t member = 0; member < members; ++member) {
            place[member] = states[member * size + entry];
        }
    });
    for (size_t step = 0; step < run.steps; ++step) {
        sheet.fill_ring();
        if (run.with_ring && step + 1 == run.steps) {
            for_each_point(run, sheet, 0, write); // The sweep spoils the ring.
        }
        for (size_t at = 0; at < sheet.packs * sheet.cell; at += sheet.cell) {
            const Stresses s = stresses_of(load_three<Triple>(sheet.row(0) + at), run.gravity / 2);
            store_three(sheet.row(sheet.height) + at, s.xx, s.xy, s.yy);
        }
        sweep_row<false>(sheet, 0, run.dt_over_dx, run.gravity);
        for (size_t y = 1; y + 1 < sheet.height; ++y) {
            sweep_row<true>(sheet, y, run.dt_over_dx, run.gravity);
        }
    }
    for_each_point(run, sheet, 1, write);
}

size_t sheet_size(const ShallowWaterRun& run, bool side_by_side) {
    return side_by_side ? Sheet<true>(run, nullptr).size() : Sheet<false>(run, nullptr).size();
}

void advance_single(const ShallowWaterRun& run, double* state, double* scratch) {
    advance<false>(run, state, 1, scratch);
}

} // namespace

template <internal::Isa> ShallowWaterKernels ShallowWaterKernels::compiled_for() {
    return {{lanes, sheet_size, models::advance<true>, advance_single}};
}

template ShallowWaterKernels ShallowWaterKernels::compiled_for<internal::compiled_isa>();

} // namespace wingbeat::models
