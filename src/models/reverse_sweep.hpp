// The transpose of a product of time steps is the product of their transposes, last step first.
#pragma once

#include "wingbeat/model.hpp"

namespace wingbeat::models {

/// Moves a state on by one time step.
using Step = std::function<void(arma::vec& state)>;
/// Multiplies each column by the transpose of the Jacobian of the step that starts at `state`.
using TransposedStep = std::function<void(const arma::vec& state, arma::mat& gradients)>;

/// The adjoint of `steps` steps from `state`. A trajectory of more than `kept_values` is kept only
/// at every sqrt(steps)-th step, and computed again in between.
Model reverse_sweep(arma::vec state, std::size_t steps, Step step, TransposedStep transposed,
                    std::size_t kept_values = std::size_t{1} << 24U);

} // namespace wingbeat::models
