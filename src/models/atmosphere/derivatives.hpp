// Derivatives are sparse matrices between tables of coefficients, so their transposes come free.
#pragma once

#include "models/atmosphere/sphere.hpp"

namespace wingbeat::models::atmosphere {

/// Where the fields start in a row of the core's state. q is ln(surface pressure / reference).
struct Prognostics {
    std::size_t levels;
    std::size_t vorticity = 0, divergence = levels, t = 2 * levels, q = 3 * levels, count = q + 1;
};

/// `x` and `y` are cos(latitude) times the derivatives to the east and to the north, per metre.
enum class Derivative { none, x, y };

/// target += factor * derivative(Laplacian^power source), for `count` adjacent fields.
struct Contribution {
    std::size_t target;
    double factor;
    Derivative derivative;
    int power;
    std::size_t source, count;
};

class Derivatives {
  public:
    Derivatives(const Sphere& sphere, std::size_t source_width, std::size_t target_width,
                const std::vector<Contribution>& contributions);

    /// Both overwrite their second argument.
    void apply(const double* source, double* target) const;
    void transpose(const double* target, double* source) const;

  private:
    struct Run {
        std::size_t source, target, count;
        double factor;
    };
    std::size_t source_size_, target_size_;
    std::vector<Run> runs_;
};

/// A vector times cos(latitude), into the fields from `x` and `y` on:
///     factor * (k x grad(Laplacian^power vorticity) + grad(Laplacian^power divergence)).
/// With factor 1 and power -1 it is the wind. With -1 and 0, its transpose takes the curl and the
/// divergence of a vector, because the transpose of the gradient is minus the divergence.
std::vector<Contribution> helmholtz(const Prognostics& state, std::size_t x, std::size_t y,
                                    double factor, int power,
                                    std::vector<Contribution> others = {});

} // namespace wingbeat::models::atmosphere
