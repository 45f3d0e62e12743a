#include "wingbeat/model.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/support/parallel.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat {
namespace {

arma::vec call_keeping_size(const StateFunction& function, const arma::vec& state) {
    arma::vec result = function(state);
    if (result.n_elem != state.n_elem) {
        throw ModelError(fmt::format("the model returned {} values for a state of {}",
                                     result.n_elem, state.n_elem));
    }
    return result;
}

} // namespace

Model each_state(StateFunction forecast, std::size_t threads) {
    internal::require(static_cast<bool>(forecast), "each_state needs a function");
    return [forecast = std::move(forecast), threads](arma::mat states) {
        internal::parallel_for(states.n_cols, threads, [&](std::size_t member) {
            states.col(member) = call_keeping_size(forecast, states.unsafe_col(member));
        });
        return states;
    };
}

Model runge_kutta4(StateFunction tendency, double dt, std::size_t steps, std::size_t threads) {
    internal::require(static_cast<bool>(tendency), "runge_kutta4 needs a function");
    internal::require(std::isfinite(dt) && dt > 0, "the time step must be positive, not {}", dt);
    auto forecast = [tendency = std::move(tendency), dt, steps](arma::vec x) {
        for (std::size_t step = 0; step < steps; ++step) {
            const arma::vec k1 = call_keeping_size(tendency, x);
            const arma::vec k2 = call_keeping_size(tendency, x + dt / 2 * k1);
            const arma::vec k3 = call_keeping_size(tendency, x + dt / 2 * k2);
            const arma::vec k4 = call_keeping_size(tendency, x + dt * k3);
            x += dt / 6 * (k1 + 2 * k2 + 2 * k3 + k4);
        }
        return x;
    };
    return each_state(std::move(forecast), threads);
}

} // namespace wingbeat
