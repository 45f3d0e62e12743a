#include <fmt/core.h>
#include <wingbeat/wingbeat.hpp>

// Your model: here the tendency of Lorenz-96 with F = 8.
arma::vec tendency(const arma::vec& x) {
    return (arma::shift(x, -1) - arma::shift(x, 2)) % arma::shift(x, 1) - x + 8;
}

int main() {
    const arma::vec start = arma::linspace(7.9, 8.1, 40);
    const wingbeat::Problem problem{.model = wingbeat::runge_kutta4(tendency, 0.01, 20),
                                    .state = wingbeat::runge_kutta4(tendency, 0.01, 1500)(start),
                                    .amplitude = 0.015,
                                    .grid = {.axes = {{.length = 40, .periodic = true}}}};
    const wingbeat::Result result = wingbeat::perturb(problem, {.runs = 24});
    fmt::print("growth {:.2f} from {} forecasts\n", result.growth(0), result.model_runs);
}
