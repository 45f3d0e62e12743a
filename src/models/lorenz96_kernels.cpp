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

// The slopes are never stored. With a = x + dt/2 k1, b = x + dt/2 k2 and c = x + dt k3,
// the classical step is (a + 2 b + c - x) / 3 + dt/6 k4.
Pack stepped(Pack x, Pack a, Pack b, Pack c, Pack k4, double sixth_of_dt) {
    return ((a + 2 * b) + (c - x)) * (1.0 / 3) + sixth_of_dt * k4;
}

/// Four neighbours of one stage, as they slide along the ring.
struct Stencil {
    Pack second_left{}, left{}, centre{}, right{};

    void push(Pack next) { *this = {left, centre, right, next}; }

    [[nodiscard]] Pack slope(double forcing) const {
        return (right - second_left) * left + (forcing - centre);
    }
};

constexpr size_t left_halo = 12;
constexpr size_t right_halo = 7;

/// Pack i holds variable i of each member. All four stages run in one sweep, so a step writes
/// memory once. Each stage is two variables behind the last, so none waits for another's result.
void step_in_one_sweep(const Lorenz96Run run, double* halo) {
    double* ring = halo + left_halo * lanes;
    for (size_t i = 0; i < right_halo; ++i) {
        store(ring + (run.size + i) * lanes, load(ring + i * lanes));
    }
    for (size_t i = left_halo; i-- > 0;) {
        store(halo + i * lanes, load(halo + (i + run.size) * lanes));
    }
    Stencil a; // Centred 4 ahead of the variable that is being finished.
    Stencil b; // 2 ahead.
    Stencil c;
    Pack a_here{};
    Pack a_next{};
    const double half = run.dt / 2;
    const double sixth = run.dt / 6;
#pragma GCC unroll 4
    for (size_t at = 0; at < (left_halo + run.size) * lanes; at += lanes) {
        double* here = halo + at;
        asm("" : "+r"(here)); // Or GCC keeps x in registers too, and runs out of them.
        const auto x = [here](size_t ahead) { return load(here + ahead * lanes); };
        store(here, stepped(x(0), a_here, b.second_left, c.centre, c.slope(run.forcing), sixth));
        c.push(x(2) + run.dt * b.slope(run.forcing));
        b.push(x(4) + half * a.slope(run.forcing));
        a_here = a_next;
        a_next = a.second_left;
        a.push(x(6) + half * Stencil{x(4), x(5), x(6), x(7)}.slope(run.forcing));
    }
}

/// Pack i holds variable i of each member. The neighbours stay in registers.
struct MembersInLanes {
    size_t size;

    [[nodiscard]] size_t packs() const { return size; }

    template <class Use> void tendencies(double* x, double forcing, Use use) const {
        Pack second_left = load(x + (size - 2) * lanes);
        Pack left = load(x + (size - 1) * lanes);
        Pack centre = load(x);
        store(x + size * lanes, centre);
#pragma GCC unroll 4
        for (size_t at = 0; at < size * lanes; at += lanes) {
            const Pack right = load(x + at + lanes);
            use(at, centre, (right - second_left) * left + (forcing - centre));
            second_left = left;
            left = centre;
            centre = right;
        }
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
        for (size_t at = 0; at < last; at += lanes) {
            const Pack after = load(x + at + lanes);
            use(at, centre, slope(before, centre, window<1>(centre, after), forcing));
            before = centre;
            centre = after;
        }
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

/// One sweep pays once four arrays outgrow the L1 cache, and it needs 32 registers.
bool in_one_sweep(const Lorenz96Run& run) { return lanes == 8 && run.size > 128; }

size_t scratch_size(const Lorenz96Run& run, bool side_by_side) {
    if (side_by_side && in_one_sweep(run)) {
        return (left_halo + run.size + right_halo) * lanes; // Also enough for a single member.
    }
    return 4 * ((side_by_side ? run.size : PointsInLanes{run.size}.packs()) + 1) * lanes;
}

[[gnu::flatten]] void side_by_side(const Lorenz96Run& run, double* states, size_t members,
                                   double* scratch) {
    double* x = scratch + (in_one_sweep(run) ? left_halo * lanes : 0);
    internal::interleave(states, members, run.size, x);
    if (in_one_sweep(run)) {
        for (size_t step = 0; step < run.steps; ++step) {
            step_in_one_sweep(run, scratch);
        }
    } else {
        integrate(run, MembersInLanes{run.size}, x);
    }
    internal::deinterleave(x, members, run.size, states);
}

[[gnu::flatten]] void single(const Lorenz96Run& run, double* state, double* x) {
    const PointsInLanes layout{run.size};
    store(x + (layout.packs() - 1) * lanes, Pack{});
    __builtin_memcpy(x, state, run.size * sizeof(double));
    integrate(run, layout, x);
    __builtin_memcpy(state, x, run.size * sizeof(double));
}

} // namespace

template <internal::Isa> Lorenz96Kernels Lorenz96Kernels::compiled_for() {
    return {{lanes, scratch_size, side_by_side, single}};
}

template Lorenz96Kernels Lorenz96Kernels::compiled_for<internal::compiled_isa>();

} // namespace wingbeat::models
