// Keeps Lorenz-96 in the caches at any size. Every way gives the same bits.
#include "models/lorenz96/lorenz96_stages.hpp"

namespace wingbeat::models {
namespace {

using internal::copy;
using internal::least;

// The stages of a longer ring would outgrow the L1 cache, so only a part of each is kept at a time.
// Each stage runs ahead of the next, and halos around the ring let them fill and run out.
constexpr size_t tile = 1024 / lanes;
constexpr size_t overlap = 3; // What a stage keeps for the next tile.
constexpr bool has_32_registers = lanes == 8;
constexpr size_t lead = 12; // In one sweep, of the first two stages over the last.
constexpr size_t left_halo = has_32_registers ? lead + 10 : 9;
constexpr size_t right_halo = has_32_registers ? lead + 2 : 4;
constexpr size_t stage_size = (overlap + tile) * lanes;

/// With x at variable i, the stages a, b and c start at variables i, i - 1 and i - 2.
void step_tile(const Lorenz96Run& run, MembersInLanes layout, double* x, double* a) {
    double* b = a + stage_size;
    double* c = b + stage_size;
    const auto stage = [&](const double* from, const double* base, double* to, double time) {
        layout.slide(from + 2 * lanes, from, run.forcing, [=](size_t at, Pack, Pack slope) {
            store(to + overlap * lanes + at, load(base + at) + time * slope);
        });
    };
    stage(x + lanes, x + 3 * lanes, a, run.dt / 2);
    stage(a, x + 2 * lanes, b, run.dt / 2);
    stage(b, x + lanes, c, run.dt);
    const double sixth = run.dt / 6;
    layout.slide(c + 2 * lanes, c, run.forcing, [=](size_t at, Pack here, Pack slope) {
        store(x + at,
              stepped(load(x + at), load(a + at), load(b + lanes + at), here, slope, sixth));
    });
    for (size_t at = 0; at < 3 * stage_size; at += stage_size) {
        copy(a + at + layout.size * lanes, overlap * lanes, a + at);
    }
}

/// All four stages in one loop, with fewer loads and stores than tiles take. The first two hand
/// over through a small circular buffer, so that the last two never wait for them.
void step_in_one_sweep(const Lorenz96Run run, double* halo, double* buffer) {
    const auto slot = [buffer](size_t at) { return buffer + 2 * (at % (16 * lanes)); };
    const double half = run.dt / 2;
    const double sixth = run.dt / 6;
    Stencil x;
    Stencil a;
    Stencil b;
    Stencil c;
    for_each_pack(left_halo + run.size, [&](size_t at) {
        b.push(load(slot(at + 2 * lanes) + lanes));
        c.push(load(halo + at + lanes) + run.dt * b.slope(run.forcing));
        store(halo + at, stepped(load(halo + at), load(slot(at)), b.left, c.centre,
                                 c.slope(run.forcing), sixth));
        x.push(load(halo + at + (lead + 2) * lanes));
        a.push(x.centre + half * x.slope(run.forcing));
        store(slot(at + lead * lanes), a.centre);
        store(slot(at + lead * lanes) + lanes, x.left + half * a.slope(run.forcing));
    });
}

/// `scratch` holds the parts of the stages, then the ring between its halos.
void integrate_in_parts(const Lorenz96Run run, double* scratch) {
    double* halo = scratch + 3 * stage_size;
    double* ring = halo + left_halo * lanes;
    const size_t length = left_halo + run.size;
    __builtin_memset(scratch, 0, 3 * stage_size * sizeof(double));
    for (size_t step = 0; step < run.steps; ++step) {
        copy(ring, right_halo * lanes, ring + run.size * lanes);
        copy(halo + run.size * lanes, left_halo * lanes, halo);
        if (has_32_registers) {
            step_in_one_sweep(run, halo, scratch);
            continue;
        }
        for (size_t first = 0; first < length; first += tile) {
            step_tile(run, {least(tile, length - first)}, halo + first * lanes, scratch);
        }
    }
}

bool in_parts(const Lorenz96Run& run) { return run.size > 3 * tile / 2; }

[[gnu::flatten]] void side_by_side(const Lorenz96Run& run, double* states, size_t members,
                                   double* scratch) {
    double* x = scratch + (in_parts(run) ? 3 * stage_size + left_halo * lanes : 0);
    internal::interleave({states, members, run.size, run.size}, x);
    if (in_parts(run)) {
        integrate_in_parts(run, scratch);
    } else {
        integrate(run, MembersInLanes{run.size}, x);
    }
    internal::deinterleave(x, {states, members, run.size, run.size});
}

// A ring that outgrows the L2 cache is cut into pieces, one per lane, and each makes many steps
// while it is cached. A step spoils 8 variables at a piece's left end and 4 at its right end, so
// the pieces overlap.
constexpr size_t longest_whole_ring = 16384;
constexpr size_t longest_piece = 4096;
constexpr size_t steps_per_piece = 32;
constexpr size_t margins = 12 * steps_per_piece;

size_t size_in_parts(size_t size) {
    return 3 * stage_size + (left_halo + size + right_halo) * lanes;
}

/// Advances the `count` variables that follow the left margin of `line`, into the same place.
void advance_pieces(Lorenz96Run run, double* line, size_t count, double* scratch) {
    const size_t piece = (count + lanes - 1) / lanes;
    const size_t left = 8 * run.steps;
    double* x = scratch + 3 * stage_size + left_halo * lanes;
    run.size = piece + 12 * run.steps;
    internal::interleave({line, lanes, run.size, piece}, x);
    integrate_in_parts(run, scratch);
    internal::deinterleave(x + left * lanes, {line + left, lanes, piece, piece});
}

/// At most steps_per_piece steps. The margins need the old values, so those are set aside.
void advance_in_pieces(const Lorenz96Run& run, double* state, double* scratch) {
    const size_t left = 8 * run.steps;
    const size_t right = 4 * run.steps;
    double* before = scratch + size_in_parts(longest_piece + margins);
    double* head = before + left;
    double* line = before + margins + lanes;
    copy(state + run.size - left, left, before);
    copy(state, right + lanes, head);
    for (size_t first = 0; first < run.size; first += lanes * longest_piece) {
        const size_t count = least(lanes * longest_piece, run.size - first);
        const size_t unwrapped = least(count + right, run.size - first);
        copy(before, left, line);
        copy(state + first, unwrapped, line + left);
        copy(head, count + right + lanes - unwrapped, line + left + unwrapped);
        copy(line + count, left, before);
        advance_pieces(run, line, count, scratch);
        copy(line + left, count, state + first);
    }
}

[[gnu::flatten]] void single(const Lorenz96Run& run, double* state, double* x) {
    if (run.size > longest_whole_ring) {
        for (size_t done = 0; done < run.steps; done += steps_per_piece) {
            const size_t steps = least(steps_per_piece, run.steps - done);
            advance_in_pieces({run.size, steps, run.forcing, run.dt}, state, x);
        }
        return;
    }
    const PointsInLanes layout{run.size};
    store(x + (layout.packs() - 1) * lanes, Pack{});
    copy(state, run.size, x);
    integrate(run, layout, x);
    copy(x, run.size, state);
}

size_t scratch_size(const Lorenz96Run& run, bool side_by_side) {
    const auto whole = [](size_t packs) { return 4 * (packs + 1) * lanes; };
    const size_t single =
        run.size > longest_whole_ring
            ? size_in_parts(longest_piece + margins) + lanes * longest_piece + 2 * (margins + lanes)
            : whole(PointsInLanes{run.size}.packs());
    const size_t members = in_parts(run) ? size_in_parts(run.size) : whole(run.size);
    return side_by_side && members > single ? members : single;
}

} // namespace

template <internal::Isa> Lorenz96Kernels Lorenz96Kernels::compiled_for() {
    return {{lanes, scratch_size, side_by_side, single}};
}

template Lorenz96Kernels Lorenz96Kernels::compiled_for<internal::compiled_isa>();

} // namespace wingbeat::models
