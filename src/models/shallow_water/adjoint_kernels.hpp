#pragma once

#include "wingbeat/support/isa.hpp"

#include <cstddef>

namespace wingbeat::models {

/// The faces between cells i and i + next, of a state whose depth comes first.
struct WaterFaces {
    std::size_t cells;
    std::size_t next;
    std::size_t along; ///< Where the momentum along this axis starts, and that across it.
    std::size_t across;
    double gravity;
    double dt_over_dx;
};

struct WaterAdjointKernels {
    /// Adds to `gradient` what the fluxes carry back from the gradient `updated` after the step.
    /// `scratch` holds 3 (cells + next) values.
    void (*add_faces)(const WaterFaces& faces, const double* state, const double* updated,
                      double* gradient, double* scratch);

    template <internal::Isa> static WaterAdjointKernels compiled_for();
};

} // namespace wingbeat::models
