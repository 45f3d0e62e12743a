// Real spherical harmonics of triangular truncation, and the Gaussian grid on which products of two
// have no aliasing. The harmonics are orthonormal in the mean over the sphere.
//
// Coefficients are a table with one column per field. Each harmonic (m, n) has two rows, for the
// cosine and the sine of m (longitude + half a cell). The table goes on to n = truncation + 1,
// which only the components of a vector use.
#pragma once

#include <cstddef>
#include <vector>

namespace wingbeat::models::atmosphere {

using Vector = std::vector<double>;

class Sphere {
  public:
    explicit Sphere(std::size_t highest_degree);

    std::size_t truncation;
    std::size_t longitudes; ///< Eastward from 0.
    std::size_t latitudes;  ///< From north to south.
    Vector sines, cosines;  ///< Of each latitude.
    Vector areas;           ///< Of one cell at each latitude, as a share of the sphere.

    [[nodiscard]] std::size_t points() const { return latitudes * longitudes; }
    /// In degrees.
    [[nodiscard]] Vector latitude_axis() const;
    [[nodiscard]] Vector longitude_axis() const;

    /// The cosine's row. The sine's is the next.
    [[nodiscard]] std::size_t row(std::size_t m, std::size_t n) const {
        return m * (2 * truncation + 5 - m) + 2 * (n - m);
    }
    [[nodiscard]] std::size_t rows() const { return row(truncation + 1, truncation + 1); }

    /// Calls visit(row, m, n) for each coefficient of a scalar field.
    template <class Visit> void for_each_coefficient(Visit visit) const {
        for (std::size_t m = 0; m <= truncation; ++m) {
            for (std::size_t n = m; n <= truncation; ++n) {
                visit(row(m, n), m, n);
                if (m > 0) {
                    visit(row(m, n) + 1, m, n);
                }
            }
        }
    }

    /// A harmonic is legendre(m, n)[latitude] * wave(m, sine)[longitude].
    [[nodiscard]] const double* legendre(std::size_t m, std::size_t n) const {
        return &legendre_[row(m, n) / 2 * latitudes];
    }
    [[nodiscard]] const double* wave(std::size_t m, std::size_t sine) const {
        return &waves_[(2 * m + sine) * longitudes];
    }

  private:
    Vector legendre_, waves_;
};

/// As in  sin(latitude) P(m, n) = epsilon(m, n + 1) P(m, n + 1) + epsilon(m, n) P(m, n - 1).
double epsilon(std::size_t m, std::size_t n);

/// The eigenvalue of the Laplacian on the Earth, -n (n + 1) / radius^2.
double laplacian(std::size_t n);

} // namespace wingbeat::models::atmosphere
