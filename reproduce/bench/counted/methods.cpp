// Whole searches, without the instructions of the model.
#include "bench/counted/counted.hpp"
#include "models/built_in.hpp"
#include "models/lorenz96/lorenz96.hpp"
#include "models/shallow_water/shallow_water.hpp"
#include "wingbeat/wingbeat.hpp"

namespace wingbeat::bench {
namespace {

constexpr std::size_t window = 20;
constexpr std::size_t record_count = 5;

enum class Extra { none, records, adjoint, stand_in };

template <class Dynamics>
Problem posed(const Dynamics& dynamics, Problem problem, std::size_t spin_up, Extra extra) {
    dynamics.advance_plainly(problem.state, spin_up);
    problem.model = uncounted(dynamics.model(window));
    if (extra == Extra::records) {
        problem.records =
            uncounted(models::recording(dynamics.model(window / record_count), record_count));
    } else if (extra == Extra::adjoint) {
        problem.adjoint = uncounted(dynamics.adjoint(problem.state, window));
    } else if (extra == Extra::stand_in) { // The linearisation of a shorter window.
        const arma::mat transpose = dynamics.adjoint(problem.state, window - 4)(
            arma::eye(problem.state.n_elem, problem.state.n_elem));
        const auto times = [](arma::mat matrix) {
            return uncounted<Model>([matrix = std::move(matrix)](const arma::mat& block) {
                return arma::mat(matrix * block);
            });
        };
        problem.stand_ins = {{times(transpose.t()), times(transpose)}};
    }
    return problem;
}

Problem ring(std::size_t size, Extra extra = Extra::none, double amplitude = 0.015) {
    const models::Lorenz96 lorenz;
    return posed(lorenz,
                 {.state = lorenz.initial_state(size, 0),
                  .amplitude = amplitude,
                  .grid = models::Lorenz96::grid(size)},
                 300, extra);
}

Problem pond(std::size_t side) {
    const models::ShallowWater water{.nx = side, .ny = side};
    return posed(water,
                 {.state = water.initial_state({{.x = 1, .y = 3}}),
                  .amplitude = 0.035,
                  .norm = water.energy_norm(),
                  .grid = water.grid()},
                 100, Extra::none);
}

/// Burgers' equation on a torus. With one variable, there are few terms to choose from.
Problem torus() {
    constexpr std::size_t side = 12;
    const auto tendency = [](const arma::vec& state) {
        const arma::mat u = arma::reshape(state, side, side);
        const arma::mat before = arma::shift(u, 1, 0) + arma::shift(u, 1, 1);
        const arma::mat after = arma::shift(u, -1, 0) + arma::shift(u, -1, 1);
        return arma::vec(arma::vectorise(u % (before - after) + 0.1 * (before + after - 4 * u)));
    };
    return {.state = random_vectors(side * side, 1, 0),
            .amplitude = 0.01,
            .grid = {.axes = {{side, true}, {side, true}}},
            .records = uncounted(models::recording(runge_kutta4(tendency, 0.02, 1), record_count))};
}

Counted searched(const std::string& name, const std::function<Problem()>& pose, Options options) {
    options.threads = 1;
    return {"method/" + name, [=]() -> Work {
                return [=, problem = pose()] { return perturb(problem, options).model_runs; };
            }};
}

[[maybe_unused]] const std::array searches{
    searched("arnoldi/single", [] { return ring(1100); },
             {.method = Method::arnoldi, .block = 1, .iterations = 24}),
    searched("arnoldi/block", [] { return pond(10); },
             {.method = Method::arnoldi, .block = 10, .iterations = 12}),
    searched("full/ring", [] { return ring(120); }, {.method = Method::full}),
    searched("local/ring", [] { return ring(300); }, {.method = Method::local, .runs = 16}),
    searched("local/pond", [] { return pond(7); }, {.method = Method::local, .runs = 36}),
    searched("automatic/ring", [] { return ring(200); }, {.method = Method::automatic, .runs = 24}),
    searched("automatic/climb", [] { return ring(40, Extra::none, 8); },
             {.method = Method::automatic, .runs = 60}),
    searched("learned/ring", [] { return ring(60, Extra::records); },
             {.method = Method::learned, .runs = 8}),
    searched("learned/torus", torus, {.method = Method::learned, .runs = 8}),
    searched("adjoint/ring", [] { return ring(120, Extra::adjoint); },
             {.method = Method::adjoint, .runs = 16}),
    searched("stand_in/ring", [] { return ring(60, Extra::stand_in); },
             {.method = Method::stand_in, .runs = 12}),
};

} // namespace
} // namespace wingbeat::bench
