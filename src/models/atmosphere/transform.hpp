// The sums from spherical harmonics to the grid, and their transposes, for many fields at once.
//
// Each harmonic is even or odd under three reflections of the grid: north to south, half a turn,
// and east to west. So each of these eight classes is summed on one octant only, by a Legendre and
// then a Fourier matrix product across all fields, and sums and differences give the other octants.
//
// A ring is a northern latitude and then its southern twin, with one row of fields for each point.
#pragma once

#include "models/atmosphere/kernels.hpp"
#include "models/atmosphere/sphere.hpp"
#include "wingbeat/support/aligned.hpp"

namespace wingbeat::models::atmosphere {

/// It holds its own scratch memory, so each thread needs one.
class Transform {
  public:
    Transform(const Sphere& sphere, std::size_t fields, internal::Isa isa);

    /// The length of a row: the number of fields, rounded up to whole vector registers.
    static std::size_t width_for(std::size_t fields, internal::Isa isa);
    [[nodiscard]] std::size_t width() const { return width_; }
    [[nodiscard]] std::size_t rings() const { return sphere_.latitudes / 2; }
    [[nodiscard]] std::size_t ring_size() const { return 2 * sphere_.longitudes * width_; }

    /// What the sums start from, and their transposes end in: Sphere::rows() rows.
    [[nodiscard]] double* coefficients() const { return coefficients_.data(); }
    [[nodiscard]] double* ring() const { return ring_.data(); }

    /// To the grid: the first once, and the second for each ring.
    void legendre();
    void fourier(std::size_t index, double* ring);
    /// From the grid, in the opposite order. The first overwrites ring().
    void fourier_transposed(std::size_t index);
    void legendre_transposed();

    /// The whole way, to and from fields that follow each other, each by latitude and longitude.
    void to_grid(double* grid);
    void to_grid_transposed(const double* grid);

  private:
    template <bool transposed> void legendre_products();
    template <bool transposed> void fourier_products(std::size_t index, double* ring);
    template <class Visit> void for_each_value(std::size_t index, Visit visit) const;

    const Sphere& sphere_;
    TransformKernels kernels_;
    std::size_t fields_, width_;
    std::size_t waves_stride_;
    /// The waves are by ring, parity of n - m, m, cosine or sine, and field.
    internal::AlignedBuffer coefficients_, waves_, ring_;
};

/// The plain twins of to_grid and its transpose, for one field whose coefficients are `stride`
/// apart.
void to_grid_plainly(const Sphere& sphere, const double* coefficients, std::size_t stride,
                     double* grid);
void to_grid_transposed_plainly(const Sphere& sphere, const double* grid, double* coefficients,
                                std::size_t stride);

} // namespace wingbeat::models::atmosphere
