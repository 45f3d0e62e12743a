// The tuned kernels. Each has two layouts of the same arithmetic: several members side by side, one
// per vector lane, or a single member with different points in the lanes.
#pragma once

#include "wingbeat/support/isa.hpp"

#include <cstddef>

namespace wingbeat::models {

struct Lorenz96Run {
    std::size_t size;
    std::size_t steps;
    double forcing;
    double dt;
};

/// A state is h, then hu, then hv, each in rows of constant y.
struct ShallowWaterRun {
    std::size_t nx; ///< Interior points.
    std::size_t ny;
    bool with_ring; ///< Whether a state includes the ghost cells.
    std::size_t steps;
    double gravity;
    double dt_over_dx;
};

template <class Run> struct Advance {
    std::size_t lanes;
    /// In doubles. What serves side by side also serves a single state.
    std::size_t (*scratch_size)(const Run& run, bool side_by_side);
    /// Up to `lanes` states that follow each other in memory.
    void (*side_by_side)(const Run& run, double* states, std::size_t members, double* scratch);
    void (*single)(const Run& run, double* state, double* scratch);
};

struct Lorenz96Kernels {
    Advance<Lorenz96Run> advance;
    template <internal::Isa> static Lorenz96Kernels compiled_for();
};

struct ShallowWaterKernels {
    Advance<ShallowWaterRun> advance;
    template <internal::Isa> static ShallowWaterKernels compiled_for();
};

} // namespace wingbeat::models
