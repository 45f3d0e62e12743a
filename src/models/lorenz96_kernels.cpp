#include "models/kernels.hpp"
#include "wingbeat/internal/pack.hpp"

namespace wingbeat::models {
namespace {

using internal::lanes;
using internal::load;
using internal::Pack;
using internal::store;
using internal::window;
using std::size_t;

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

/// The slopes are never stored. With a = x + dt/2 k1, b = x + dt/2 k2 and c = x + dt k3,
/// the classical step is (a + 2 b + c - x) / 3 + dt/6 k4.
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
            const Pack sum = (load(a + at) + 2 * load(b + at)) + (here - load(x + at));
            store(x + at, sum * (1.0 / 3) + sixth * slope);
        });
    }
}

size_t scratch_size(const Lorenz96Run& run, bool side_by_side) {
    return 4 * ((side_by_side ? run.size : PointsInLanes{run.size}.packs()) + 1) * lanes;
}

[[gnu::flatten]] void side_by_side(const Lorenz96Run& run, double* states, size_t members,
                                   double* x) {
    for (size_t i = 0; i < run.size; ++i) {
        Pack variable;
        for (size_t lane = 0; lane < lanes; ++lane) {
            variable[lane] = states[(lane < members ? lane : 0) * run.size + i];
        }
        store(x + i * lanes, variable);
    }
    integrate(run, MembersInLanes{run.size}, x);
    for (size_t member = 0; member < members; ++member) {
        for (size_t i = 0; i < run.size; ++i) {
            states[member * run.size + i] = x[i * lanes + member];
        }
    }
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
