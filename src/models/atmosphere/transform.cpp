#include "models/atmosphere/transform.hpp"

#include <algorithm>

namespace wingbeat::models::atmosphere {
namespace {

struct Rows {
    double* first;
    std::size_t count, stride;
};

/// to = table * from, or from = table^T * to. The table's columns are `stride` apart.
template <bool transposed>
Product product_of(const double* table, std::size_t stride, Rows from, Rows to, std::size_t width) {
    if constexpr (transposed) {
        return {from.count, to.count, width,     table,      stride,
                1,          to.first, to.stride, from.first, from.stride};
    }
    return {to.count, from.count, width,       table,    1,
            stride,   from.first, from.stride, to.first, to.stride};
}

} // namespace

std::size_t Transform::width_for(std::size_t fields, internal::Isa isa) {
    return internal::round_up(fields, internal::kernels_for<TransformKernels>(isa).lanes);
}

Transform::Transform(const Sphere& sphere, std::size_t fields, internal::Isa isa)
    : sphere_(sphere), kernels_(internal::kernels_for<TransformKernels>(isa)), fields_(fields),
      width_(width_for(fields, isa)),
      // One more cache line keeps the rings from sharing a cache set.
      waves_stride_(4 * (sphere.truncation + 1) * width_ + 8),
      coefficients_(sphere.rows() * width_), waves_(rings() * waves_stride_), ring_(ring_size()) {
    std::fill_n(coefficients(), sphere.rows() * width_, 0);
    std::fill_n(ring(), ring_size(), 0);
}

template <bool transposed> void Transform::legendre_products() {
    const std::size_t orders = sphere_.truncation + 1;
    for (std::size_t m = 0; m < orders; ++m) {
        for (std::size_t parity = 0; parity < 2; ++parity) {
            const std::size_t n = m + parity;
            const Rows degrees{coefficients() + sphere_.row(m, n) * width_, (orders - n) / 2 + 1,
                               4 * width_};
            const Rows latitudes{waves_.data() + (parity * orders + m) * 2 * width_, rings(),
                                 waves_stride_};
            kernels_.multiply(product_of<transposed>(sphere_.legendre(m, n), 2 * sphere_.latitudes,
                                                     degrees, latitudes, 2 * width_));
        }
    }
}

template <bool transposed> void Transform::fourier_products(std::size_t index, double* ring) {
    const std::size_t orders = sphere_.truncation + 1;
    const std::size_t quarter = sphere_.longitudes / 4;
    for (std::size_t symmetry = 0; symmetry < 8; ++symmetry) {
        const std::size_t parity = symmetry / 4, m = symmetry / 2 % 2, sine = symmetry % 2;
        const Rows waves{waves_.data() + index * waves_stride_ +
                             ((parity * orders + m) * 2 + sine) * width_,
                         (orders - m + 1) / 2, 4 * width_};
        const Rows octant{ring + symmetry * quarter * width_, quarter, width_};
        kernels_.multiply(product_of<transposed>(sphere_.wave(m, sine), 4 * sphere_.longitudes,
                                                 waves, octant, width_));
    }
}

void Transform::legendre() { legendre_products<false>(); }

void Transform::fourier(std::size_t index, double* ring) {
    fourier_products<false>(index, ring);
    kernels_.reflect(ring, ring_size() / 8);
}

void Transform::fourier_transposed(std::size_t index) {
    kernels_.reflect(ring(), ring_size() / 8);
    fourier_products<true>(index, ring());
}

void Transform::legendre_transposed() { legendre_products<true>(); }

/// Calls visit(place in the ring, place in the grid).
template <class Visit> void Transform::for_each_value(std::size_t index, Visit visit) const {
    const std::size_t around = sphere_.longitudes;
    const std::size_t quarter = around / 4;
    for (std::size_t octant = 0; octant < 8; ++octant) {
        const bool south = octant / 4 == 1, turned = octant / 2 % 2 == 1, west = octant % 2 == 1;
        const std::size_t latitude = south ? sphere_.latitudes - 1 - index : index;
        const std::size_t half = turned != west ? around / 2 : 0;
        for (std::size_t field = 0; field < fields_; ++field) {
            const std::size_t first = field * sphere_.points() + latitude * around + half;
            for (std::size_t i = 0; i < quarter; ++i) {
                visit((octant * quarter + i) * width_ + field,
                      first + (west ? around / 2 - 1 - i : i));
            }
        }
    }
}

void Transform::to_grid(double* grid) {
    legendre();
    for (std::size_t index = 0; index < rings(); ++index) {
        fourier(index, ring());
        for_each_value(index, [&](std::size_t from, std::size_t to) { grid[to] = ring()[from]; });
    }
}

void Transform::to_grid_transposed(const double* grid) {
    for (std::size_t index = 0; index < rings(); ++index) {
        std::fill_n(ring(), ring_size(), 0);
        for_each_value(index, [&](std::size_t to, std::size_t from) { ring()[to] = grid[from]; });
        fourier_transposed(index);
    }
    legendre_transposed();
}

} // namespace wingbeat::models::atmosphere
