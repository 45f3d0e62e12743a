#include "models/atmosphere/sphere.hpp"

#include "models/atmosphere/constants.hpp"

#include <cmath>
#include <numbers>
#include <utility>

namespace wingbeat::models::atmosphere {
namespace {

/// Root `index` of the Legendre polynomial of degree `count`, by Newton's method, and its weight in
/// the mean over [-1, 1].
std::pair<double, double> gauss_node(std::size_t index, std::size_t count) {
    const auto degree = static_cast<double>(count);
    double x = std::cos(std::numbers::pi * (static_cast<double>(index) + 0.75) / (degree + 0.5));
    double slope = 0;
    for (int iteration = 0; iteration < 6; ++iteration) {
        double value = 1;
        double before = 0;
        for (std::size_t order = 1; order <= count; ++order) {
            const auto n = static_cast<double>(order);
            before = std::exchange(value, ((2 * n - 1) * x * value - (n - 1) * before) / n);
        }
        slope = degree * (before - x * value) / (1 - x * x);
        x -= value / slope;
    }
    return {x, 1 / ((1 - x * x) * slope * slope)};
}

} // namespace

double epsilon(std::size_t m, std::size_t n) {
    return n == m
               ? 0
               : std::sqrt(static_cast<double>(n * n - m * m) / static_cast<double>(4 * n * n - 1));
}

double laplacian(std::size_t n) { return -static_cast<double>(n * (n + 1)) / (radius * radius); }

// At least 3 T + 1 longitudes, and a multiple of 8 for the octants and the widest registers.
Sphere::Sphere(std::size_t highest_degree)
    : truncation(highest_degree), longitudes((3 * truncation + 8) / 8 * 8),
      latitudes(longitudes / 2), legendre_(rows() / 2 * latitudes) {
    const auto around = static_cast<double>(longitudes);
    for (std::size_t j = 0; j < latitudes; ++j) {
        const auto [sine, weight] = gauss_node(j, latitudes);
        sines.push_back(sine);
        cosines.push_back(std::sqrt(1 - sine * sine));
        areas.push_back(weight / around);

        double sectoral = 1; // P(m, m)
        for (std::size_t m = 0; m <= truncation; ++m) {
            double value = sectoral;
            double before = 0;
            for (std::size_t n = m; n <= truncation + 1; ++n) {
                legendre_[row(m, n) / 2 * latitudes + j] = value;
                before = std::exchange(value,
                                       (sine * value - epsilon(m, n) * before) / epsilon(m, n + 1));
            }
            sectoral *= cosines[j] * std::sqrt(1 + 0.5 / static_cast<double>(m + 1));
        }
    }
    for (std::size_t m = 0; m <= truncation; ++m) {
        for (const bool sine : {false, true}) {
            for (std::size_t i = 0; i < longitudes; ++i) {
                const double angle = std::numbers::pi / around *
                                     static_cast<double>(m * (2 * i + 1) % (2 * longitudes));
                waves_.push_back((m == 0 ? 1 : std::numbers::sqrt2) *
                                 (sine ? std::sin(angle) : std::cos(angle)));
            }
        }
    }
}

Vector Sphere::latitude_axis() const {
    Vector degrees;
    for (const double sine : sines) {
        degrees.push_back(std::asin(sine) * 180 / std::numbers::pi);
    }
    return degrees;
}

Vector Sphere::longitude_axis() const {
    Vector degrees;
    for (std::size_t i = 0; i < longitudes; ++i) {
        degrees.push_back(360 * static_cast<double>(i) / static_cast<double>(longitudes));
    }
    return degrees;
}

} // namespace wingbeat::models::atmosphere
