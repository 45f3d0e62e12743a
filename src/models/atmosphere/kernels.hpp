// The atmosphere's tuned kernels. Widths are multiples of `lanes`.
#pragma once

#include "wingbeat/support/isa.hpp"

#include <cstddef>

namespace wingbeat::models::atmosphere {

/// out = table * in, for a small table and rows of `width` values.
struct Product {
    std::size_t rows, depth, width;
    const double* table;
    std::size_t table_row_stride, table_depth_stride;
    const double* in;
    std::size_t in_stride;
    double* out;
    std::size_t out_stride;
};

struct TransformKernels {
    std::size_t lanes;
    void (*multiply)(const Product&);
    /// The Walsh-Hadamard transform across eight consecutive runs of values. It is symmetric.
    void (*reflect)(double* runs, std::size_t length);
    template <internal::Isa> static TransformKernels compiled_for();
};

constexpr std::size_t most_levels = 32;

/// Layers of equal mass, counted from the top, after Simmons and Burridge (1981).
struct Levels {
    std::size_t count;
    double thickness;             ///< In sigma.
    double log_span[most_levels]; ///< ln(sigma at its bottom / sigma at its top)
    double alpha[most_levels];    ///< ln(sigma at its bottom / sigma of the level)

    /// For the heating of Held and Suarez (1994): ln sigma, sigma^kappa, and the rate of relaxation
    /// as free_rate + surface_rate cos^4(latitude).
    double log_sigma[most_levels], exner[most_levels], surface_rate[most_levels], free_rate;
};

/// Where the fields of a grid point start. Vectors come first, and are held times cos(latitude).
/// q is ln(surface pressure / reference pressure), and x and y point east and north.
struct Flow {
    std::size_t levels;
    std::size_t u = 0, v = levels, q_x = 2 * levels, q_y = q_x + 1, vectors = q_y + 1;
    std::size_t vorticity = vectors, divergence = vorticity + levels, t = divergence + levels;
    std::size_t q = t + levels, count = q + 1;
};

/// Likewise for what the equations form from the flow. All are held times the cell's area, and
/// vectors over cos(latitude).
struct Terms {
    std::size_t levels;
    std::size_t force_x = 0, force_y = levels, flux_x = 2 * levels, flux_y = 3 * levels;
    std::size_t vectors = 4 * levels, energy = vectors, t_rate = energy + levels;
    std::size_t q_rate = t_rate + levels, count = q_rate + 1;
};

/// The grid points of one latitude, each a row of fields.
struct Circle {
    const Levels* levels;
    std::size_t points, flow_width, terms_width;
    double sine, cosine, area;
    const double* background; ///< The flow about which the tangent and the adjoint are taken.
    double* flow;
    double* terms;
};

struct ColumnKernels {
    void (*forward)(const Circle&); ///< flow -> terms
    void (*tangent)(const Circle&); ///< flow -> terms
    void (*adjoint)(const Circle&); ///< terms -> flow
    template <internal::Isa> static ColumnKernels compiled_for();
};

} // namespace wingbeat::models::atmosphere
