// With F the flux along one axis and r = dt / dx, the face between cells i and j holds
// (q_i + q_j) / 2 - r / 2 (F(q_j) - F(q_i)), and r F(face) moves from i to j. This is the
// transpose.
#include "models/shallow_water/adjoint_kernels.hpp"

#include "wingbeat/support/pack.hpp"

#ifdef __clang__
#define WINGBEAT_INDEPENDENT_ITERATIONS _Pragma("clang loop vectorize(assume_safety)")
#else
#define WINGBEAT_INDEPENDENT_ITERATIONS _Pragma("GCC ivdep")
#endif

namespace wingbeat::models {
namespace {

using std::size_t;

/// The depth, the momentum along the axis and the momentum across it.
struct Cell {
    double h, along, across;
};

/// Three fields in one array.
template <class Value> struct Fields {
    Cell operator[](size_t i) const { return {h[i], h[along + i], h[across + i]}; }
    void set(size_t i, Cell cell) const {
        h[i] = cell.h;
        h[along + i] = cell.along;
        h[across + i] = cell.across;
    }

    Value* h;
    size_t along, across;
};

Cell flux(Cell q, double gravity) {
    const double u = q.along / q.h;
    return {q.along, q.along * u + gravity / 2 * q.h * q.h, q.across * u};
}

/// The transpose of the flux's Jacobian at q, times g.
Cell transposed_flux(Cell q, Cell g, double gravity) {
    const double per_depth = 1 / q.h;
    const double u = q.along * per_depth;
    const double v = q.across * per_depth;
    return {(gravity * q.h - u * u) * g.along - u * v * g.across,
            g.h + 2 * u * g.along + v * g.across, u * g.across};
}

Cell mix(double a, Cell x, double b, Cell y) {
    return {a * x.h + b * y.h, a * x.along + b * y.along, a * x.across + b * y.across};
}

[[gnu::flatten]] void add_faces(const WaterFaces& axis, const double* state, const double* updated,
                                double* gradient, double* scratch) {
    const auto [cells, next, along, across, gravity, ratio] = axis;
    const Fields<const double> q{state, along, across};
    const Fields<const double> after{updated, along, across};
    const Fields<double> before{gradient, along, across};
    // Entry j is the gradient at the face before cell j.
    const Fields<double> faces{scratch, cells + next, 2 * (cells + next)};
    for (size_t j = 0; j < next; ++j) {
        faces.set(j, {});
        faces.set(cells + j, {});
    }
    WINGBEAT_INDEPENDENT_ITERATIONS
    for (size_t j = next; j < cells; ++j) {
        const Cell jump = mix(1, flux(q[j], gravity), -1, flux(q[j - next], gravity));
        const Cell face = mix(1, mix(0.5, q[j - next], 0.5, q[j]), -ratio / 2, jump);
        faces.set(j, transposed_flux(face, mix(ratio, after[j], -ratio, after[j - next]), gravity));
    }
    WINGBEAT_INDEPENDENT_ITERATIONS
    for (size_t i = 0; i < cells; ++i) {
        const Cell through_flux =
            transposed_flux(q[i], mix(1, faces[i + next], -1, faces[i]), gravity);
        const Cell sum = mix(1, mix(0.5, faces[i], 0.5, faces[i + next]), ratio / 2, through_flux);
        before.set(i, mix(1, before[i], 1, sum));
    }
}

} // namespace

template <internal::Isa> WaterAdjointKernels WaterAdjointKernels::compiled_for() {
    return {models::add_faces};
}

template WaterAdjointKernels WaterAdjointKernels::compiled_for<internal::compiled_isa>();

} // namespace wingbeat::models
