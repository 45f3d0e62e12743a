#include "models/reverse_sweep.hpp"

#include "wingbeat/support/require.hpp"

#include <memory>
#include <vector>

namespace wingbeat::models {

Model reverse_sweep(arma::vec state, std::size_t steps, Step step, TransposedStep transposed,
                    std::size_t kept_values) {
    const std::size_t size = state.n_elem;
    const auto stride = static_cast<std::size_t>(
        steps * size <= kept_values ? 1 : std::ceil(std::sqrt(static_cast<double>(steps))));
    const auto checkpoints = std::make_shared<std::vector<arma::vec>>();
    for (std::size_t done = 0; done < steps; ++done) {
        if (done % stride == 0) {
            checkpoints->push_back(state);
        }
        step(state);
    }
    return [=, step = std::move(step), transposed = std::move(transposed)](arma::mat gradients) {
        internal::require(gradients.n_rows == size, "the adjoint takes {} values, not {}", size,
                          gradients.n_rows);
        for (std::size_t stretch = checkpoints->size(); stretch-- > 0;) {
            std::vector<arma::vec> states(std::min(stride, steps - stretch * stride));
            states.front() = (*checkpoints)[stretch];
            for (std::size_t index = 1; index < states.size(); ++index) {
                step(states[index] = states[index - 1]);
            }
            for (; !states.empty(); states.pop_back()) {
                transposed(states.back(), gradients);
            }
        }
        return gradients;
    };
}

} // namespace wingbeat::models
