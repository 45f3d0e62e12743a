// The tendency of the spectral state by the transform method: derivatives on the coefficients,
// products on the grid. It leaves out damping and orography, which Core adds.
#pragma once

#include "models/atmosphere/derivatives.hpp"
#include "models/atmosphere/design.hpp"
#include "models/atmosphere/transform.hpp"

namespace wingbeat::models::atmosphere {

/// The middle of a layer.
inline double sigma_of(std::size_t level, std::size_t levels) {
    return (static_cast<double>(level) + 0.5) / static_cast<double>(levels);
}

/// From 0 at the top of the boundary layer, where sigma is 0.7, to 1 at the ground.
double boundary_layer_share(double sigma);

/// What all threads share.
struct Equations {
    explicit Equations(const Design& chosen);

    Design design;
    Sphere sphere;
    Levels levels;
    Derivatives flow;  ///< From the state to the flow.
    Derivatives terms; ///< Its transpose takes the terms to the state's tendency.
};

/// One for each thread.
class Dynamics {
  public:
    explicit Dynamics(const Equations& equations);

    void tendency(const double* state, double* rate) {
        forward(kernels_.forward, nullptr, state, rate);
    }

    /// The flow on the grid, which the next two are taken about.
    [[nodiscard]] std::size_t background_size() const { return flow_.rings() * flow_.ring_size(); }
    void form_background(const double* state, double* background);

    void tangent(const double* background, const double* change, double* rate) {
        forward(kernels_.tangent, background, change, rate);
    }
    void adjoint(const double* background, const double* rate, double* change);

  private:
    using Kernel = void (*)(const Circle&);
    void forward(Kernel kernel, const double* background, const double* state, double* rate);
    void on_ring(Kernel kernel, const double* background, std::size_t ring) const;

    const Equations& equations_;
    ColumnKernels kernels_;
    Transform flow_, terms_;
};

} // namespace wingbeat::models::atmosphere
