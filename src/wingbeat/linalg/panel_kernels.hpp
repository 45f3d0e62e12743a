// The two tall, thin matrix products of Gram-Schmidt. BLAS repacks the tall factor for each call,
// which costs more than the product when the other factor has only a few columns.
#pragma once

#include "wingbeat/support/isa.hpp"

#include <cstddef>

namespace wingbeat::internal {

constexpr std::size_t panel_row_unit = 32;

/// Some rows of some columns. `rows` is a multiple of panel_row_unit; unused rows hold zeros.
struct Panel {
    double* values;
    std::size_t rows;
    std::size_t stride;
    std::size_t columns;
    const double* following = nullptr; ///< What will be read next, as a hint for the cache.
};

struct PanelKernels {
    /// C += A^T B
    void (*add_inner_products)(Panel a, Panel b, double* c, std::size_t c_stride);
    /// B -= A C
    void (*subtract_product)(Panel a, const double* c, std::size_t c_stride, Panel b);
    /// Of the first column.
    void (*scale)(Panel column, double factor);

    template <Isa> static PanelKernels compiled_for();
};

} // namespace wingbeat::internal
