#include "models/lorenz96/lorenz96.hpp"

#include "models/member_groups.hpp"
#include "models/plain_kernels.hpp"
#include "wingbeat/support/random.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::models {
namespace {

void check_size(std::size_t size) {
    internal::require(size > 3, "Lorenz-96 needs more than 3 variables, not {}", size);
}

} // namespace

Model Lorenz96::model(std::size_t steps, std::size_t threads, internal::Isa isa) const {
    const auto kernels = internal::kernels_for<Lorenz96Kernels>(isa);
    return [*this, kernels, steps, threads](arma::mat states) {
        check_size(states.n_rows);
        advance_members(kernels.advance, Lorenz96Run{states.n_rows, steps, forcing, dt}, states,
                        threads);
        return states;
    };
}

void Lorenz96::advance_plainly(arma::vec& state, std::size_t steps) const {
    check_size(state.n_elem);
    advance_lorenz96_plainly({state.n_elem, steps, forcing, dt}, state.memptr());
}

arma::vec Lorenz96::initial_state(std::size_t size, std::uint64_t seed) const {
    check_size(size);
    const internal::RandomStream noise(seed);
    arma::vec state(size);
    for (std::size_t i = 0; i < size; ++i) {
        state[i] = forcing + 0.01 * (noise.uniform(i) - 0.5);
    }
    return state;
}

} // namespace wingbeat::models
