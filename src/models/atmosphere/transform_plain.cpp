// The transforms as they are defined: one field, one latitude at a time, and no symmetry.
#include "models/atmosphere/transform.hpp"

#include <algorithm>

namespace wingbeat::models::atmosphere {

void to_grid_plainly(const Sphere& sphere, const double* coefficients, std::size_t stride,
                     double* grid) {
    for (std::size_t j = 0; j < sphere.latitudes; ++j) {
        double* circle = grid + j * sphere.longitudes;
        std::fill_n(circle, sphere.longitudes, 0);
        for (std::size_t wave = 0; wave < 2 * (sphere.truncation + 1); ++wave) {
            const std::size_t m = wave / 2, sine = wave % 2;
            double amplitude = 0;
            for (std::size_t n = m; n <= sphere.truncation + 1; ++n) {
                amplitude +=
                    coefficients[(sphere.row(m, n) + sine) * stride] * sphere.legendre(m, n)[j];
            }
            for (std::size_t i = 0; i < sphere.longitudes; ++i) {
                circle[i] += amplitude * sphere.wave(m, sine)[i];
            }
        }
    }
}

void to_grid_transposed_plainly(const Sphere& sphere, const double* grid, double* coefficients,
                                std::size_t stride) {
    for (std::size_t row = 0; row < sphere.rows(); ++row) {
        coefficients[row * stride] = 0;
    }
    for (std::size_t j = 0; j < sphere.latitudes; ++j) {
        for (std::size_t wave = 0; wave < 2 * (sphere.truncation + 1); ++wave) {
            const std::size_t m = wave / 2, sine = wave % 2;
            double amplitude = 0;
            for (std::size_t i = 0; i < sphere.longitudes; ++i) {
                amplitude += grid[j * sphere.longitudes + i] * sphere.wave(m, sine)[i];
            }
            for (std::size_t n = m; n <= sphere.truncation + 1; ++n) {
                coefficients[(sphere.row(m, n) + sine) * stride] +=
                    amplitude * sphere.legendre(m, n)[j];
            }
        }
    }
}

} // namespace wingbeat::models::atmosphere
