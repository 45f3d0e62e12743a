// The Runge-Kutta stages of Lorenz-96 on packs, in two layouts. For lorenz96_kernels.cpp only.
#pragma once

#include "models/kernels.hpp"
#include "wingbeat/support/pack.hpp"

namespace wingbeat::models {
inline namespace WINGBEAT_KERNEL_ISA {

using internal::lanes;
using internal::load;
using internal::Pack;
using internal::store;
using internal::window;
using std::size_t;

// The slopes are never stored. With a = x + dt/2 k1, b = x + dt/2 k2 and c = x + dt k3,
// the classical step is (a + 2 b + c - x) / 3 + dt/6 k4.
inline Pack stepped(Pack x, Pack a, Pack b, Pack c, Pack k4, double sixth_of_dt) {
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

/// Four neighbours of one stage, as they slide along the ring.
struct Stencil {
    Pack second_left{}, left{}, centre{}, right{};

    void push(Pack next) { *this = {left, centre, right, next}; }

    [[nodiscard]] Pack slope(double forcing) const {
        return (right - second_left) * left + (forcing - centre);
    }
};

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
        Stencil near{{}, load(before), load(before + lanes), load(x)};
        for_each_pack(size, [&](size_t at) {
            near.push(load(x + at + lanes));
            use(at, near.centre, near.slope(forcing));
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

} // namespace WINGBEAT_KERNEL_ISA
} // namespace wingbeat::models
