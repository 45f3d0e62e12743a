#include "models/kernels.hpp"
#include "wingbeat/support/pack.hpp"

namespace wingbeat::models {
namespace {

using internal::copy;
using internal::lanes;
using internal::least;
using internal::load;
using internal::Pack;
using internal::store;
using internal::window;
using std::size_t;

// The slopes are never stored. With a = x + dt/2 k1, b = x + dt/2 k2 and c = x + dt k3,
// the classical step is (a + 2 b + c - x) / 3 + dt/6 k4.
Pack stepped(Pack x, Pack a, Pack b, Pack c, Pack k4, double sixth_of_dt) {
    return ((a + 2 * b) + (c - x)) * (1.0 / 3) + sixth_of_dt * k4;
}

/// Calls visit(at) with the offset of each of `count` packs. Written in groups of four, values that
/// slide along the ring are renamed; GCC's own unrolling would copy them from register to register.
template <class Visit> void for_each_pack(size_t count, Visit visit) {
    size_t at = 0;
    for (; at < count / 4 * 4 * lanes; at += 4 * lanes) {
        visit(at);
        visit(at + lanes);
        visit(at + 2 * lanes);
        visit(at + 3 * lanes);
    }
    for (; at < count * lanes; at += lanes) {
        visit(at);
    }
}

/// Pack i holds variable i of each member. The neighbours stay in registers.
struct MembersInLanes {
    size_t size;

    [[nodiscard]] size_t packs() const { return size; }

    template <class Use> void tendencies(double* x, double forcing, Use use) const {
        store(x + size * lanes, load(x));
        slide(x, x + (size - 2) * lanes, forcing, use);
    }

    /// `before` holds the two left neighbours of the first pack.
    template <class Use>
    void slide(const double* x, const double* before, double forcing, Use use) const {
        Pack second_left = load(before);
        Pack left = load(before + lanes);
        Pack centre = load(x);
        for_each_pack(size, [&](size_t at) {
            const Pack right = load(x + at + lanes);
            use(at, centre, (right - second_left) * left + (forcing - centre));
            second_left = left;
            left = centre;
            centre = right;
        });
    }
};

/// Pack i holds the next `lanes` variables. The neighbours come from shifting lanes.
struct PointsInLanes {
    size_t size;

    [[nodiscard]] size_t packs() const { return (size + lanes - 1) / lanes; }

    template <class Use> void tendencies(double* x, double forcing, Use use) const {
        Pack before{};
        before[lanes - 2] = x[size - 2];
        before[lanes - 1] = x[size - 1];
        Pack centre = load(x);
        const Pack first = x[0] - Pack{};
        Pack past_end{};
        for (size_t lane = 0; lane < lanes; ++lane) {
            past_end[lane] = static_cast<double>(lane);
        }
        const size_t last = (packs() - 1) * lanes;
        for_each_pack(packs() - 1, [&](size_t at) {
            const Pack after = load(x + at + lanes);
            use(at, centre, slope(before, centre, window<1>(centre, after), forcing));
            before = centre;
            centre = after;
        });
        // The right neighbour of the last variable is the first. Lanes past it hold junk.
        const auto wraps = past_end >= static_cast<double>(size - 1 - last);
        use(last, centre,
            slope(before, centre, wraps ? first : window<1>(centre, centre), forcing));
    }

    static Pack slope(Pack before, Pack centre, Pack right, double forcing) {
        return (right - window<lanes - 2>(before, centre)) * window<lanes - 1>(before, centre) +
               (forcing - centre);
    }
};

/// One pass over memory for each stage.
template <class Layout> void integrate(const Lorenz96Run run, Layout layout, double* x) {
    const size_t stride = (layout.packs() + 1) * lanes;
    double* a = x + stride;
    double* b = a + stride;
    double* c = b + stride;
    const auto stage = [&](double* from, double* to, double time) {
        layout.tendencies(from, run.forcing, [=](size_t at, Pack, Pack slope) {
            store(to + at, load(x + at) + time * slope);
        });
    };
    const double sixth = run.dt / 6;
    for (size_t step = 0; step < run.steps; ++step) {
        stage(x, a, run.dt / 2);
        stage(a, b, run.dt / 2);
        stage(b, c, run.dt);
        layout.tendencies(c, run.forcing, [=](size_t at, Pack here, Pack slope) {
            store(x + at, stepped(load(x + at), load(a + at), load(b + at), here, slope, sixth));
        });
    }
}

// Where the stages of a whole ring outgrow the L1 cache, a step takes one tile at a time through
// all four. Each stage runs one variable ahead of the next, so no value is computed twice.
constexpr size_t tile = 1024 / lanes;
constexpr size_t overlap = 3;    // What a stage keeps for the next tile.
constexpr size_t left_halo = 9;  // Lets the stages fill before the first variable.
constexpr size_t right_halo = 4; // What the first stage reads past the last.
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

/// `scratch` holds the three stages, then the ring between its halos.
void integrate_in_tiles(const Lorenz96Run run, double* scratch) {
    double* halo = scratch + 3 * stage_size;
    double* ring = halo + left_halo * lanes;
    const size_t length = left_halo + run.size;
    for (size_t at = 0; at < 3 * stage_size; at += stage_size) {
        __builtin_memset(scratch + at, 0, overlap * sizeof(Pack));
    }
    for (size_t step = 0; step < run.steps; ++step) {
        copy(ring, right_halo * lanes, ring + run.size * lanes);
        copy(halo + run.size * lanes, left_halo * lanes, halo);
        for (size_t first = 0; first < length; first += tile) {
            step_tile(run, {least(tile, length - first)}, halo + first * lanes, scratch);
        }
    }
}

bool in_tiles(const Lorenz96Run& run) { return run.size > 3 * tile / 2; }

[[gnu::flatten]] void side_by_side(const Lorenz96Run& run, double* states, size_t members,
                                   double* scratch) {
    double* x = scratch + (in_tiles(run) ? 3 * stage_size + left_halo * lanes : 0);
    const internal::Columns columns{states, members, run.size, run.size};
    interleave(columns, x);
    if (in_tiles(run)) {
        integrate_in_tiles(run, scratch);
    } else {
        integrate(run, MembersInLanes{run.size}, x);
    }
    deinterleave(x, columns);
}

// A ring that outgrows the L2 cache is cut into pieces, one per lane, and each makes many steps
// while it is cached. A step spoils 8 variables at a piece's left end and 4 at its right end, so
// the pieces overlap.
constexpr size_t longest_whole_ring = 16384;
constexpr size_t longest_piece = 4096;
constexpr size_t steps_per_piece = 32;
constexpr size_t margins = 12 * steps_per_piece;

size_t tiled_size(size_t size) { return 3 * stage_size + (left_halo + size + right_halo) * lanes; }

/// Advances the `count` variables that follow the left margin of `line`, into the same place.
void advance_pieces(Lorenz96Run run, double* line, size_t count, double* scratch) {
    const size_t piece = (count + lanes - 1) / lanes;
    const size_t left = 8 * run.steps;
    double* x = scratch + 3 * stage_size + left_halo * lanes;
    run.size = piece + 12 * run.steps;
    internal::interleave({line, lanes, run.size, piece}, x);
    integrate_in_tiles(run, scratch);
    internal::deinterleave(x + left * lanes, {line + left, lanes, piece, piece});
}

/// At most steps_per_piece steps. The margins need the old values, so those are set aside.
void advance_in_pieces(const Lorenz96Run& run, double* state, double* scratch) {
    const size_t left = 8 * run.steps;
    const size_t right = 4 * run.steps;
    double* before = scratch + tiled_size(longest_piece + margins);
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
            ? tiled_size(longest_piece + margins) + lanes * longest_piece + 2 * (margins + lanes)
            : whole(PointsInLanes{run.size}.packs());
    const size_t members = in_tiles(run) ? tiled_size(run.size) : whole(run.size);
    return side_by_side && members > single ? members : single;
}

} // namespace

template <internal::Isa> Lorenz96Kernels Lorenz96Kernels::compiled_for() {
    return {{lanes, scratch_size, side_by_side, single}};
}

template Lorenz96Kernels Lorenz96Kernels::compiled_for<internal::compiled_isa>();

} // namespace wingbeat::models
