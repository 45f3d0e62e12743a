#include "models/lorenz96/lorenz96.hpp"
#include "models/reverse_sweep.hpp"
#include "models/shallow_water/shallow_water.hpp"
#include "support.hpp"

namespace wingbeat::test {
namespace {

/// Of y . (J x) = (J^T y) . x for several x and y, with J x from fourth-order differences.
double dot_product_mismatch(const Model& model, const Model& adjoint, const arma::vec& state) {
    constexpr double step = 1e-4;
    const arma::mat x = random_vectors(state.n_elem, 3, 1);
    const arma::mat y = random_vectors(state.n_elem, 4, 2);
    const auto moved = [&](double by) { return model((by * step * x).eval().each_col() + state); };
    const arma::mat tangent = (8 * (moved(1) - moved(-1)) - (moved(2) - moved(-2))) / (12 * step);
    return largest_difference(y.t() * tangent, adjoint(y).t() * x) / arma::norm(y.t() * tangent);
}

TEST(ModelAdjoint, Lorenz96KeepsTheDotProductIdentity) {
    const models::Lorenz96 lorenz{.forcing = 7, .dt = 0.02};
    for (const std::size_t size : {4, 5, 50, 997}) {
        const arma::vec state = 3 * random_vectors(size, 1, size);
        for (const std::size_t steps : {1, 30}) {
            EXPECT_LT(
                dot_product_mismatch(lorenz.model(steps), lorenz.adjoint(state, steps), state),
                1e-9);
        }
        EXPECT_GT(dot_product_mismatch(lorenz.model(30), lorenz.adjoint(state, 29), state), 1e-3);
    }
}

TEST(ModelAdjoint, ShallowWaterKeepsTheDotProductIdentity) {
    for (const models::Setup setup : {models::Setup::paper, models::Setup::physical}) {
        for (const auto& [nx, ny] : {std::pair(21U, 21U), std::pair(9U, 4U), std::pair(1U, 3U)}) {
            const models::ShallowWater water{.setup = setup, .nx = nx, .ny = ny, .dx = 0.7};
            arma::vec state = 0.1 * random_vectors(water.size(), 1, nx);
            state.head(water.size() / 3) += 1;
            for (const std::size_t steps : {1, 40}) {
                EXPECT_LT(
                    dot_product_mismatch(water.model(steps), water.adjoint(state, steps), state),
                    1e-9);
            }
        }
    }
}

TEST(ModelAdjoint, CheckpointsChangeNothing) {
    const models::Step step = [](arma::vec& x) { x = arma::sin(x) + 0.3; };
    const models::TransposedStep transposed = [](const arma::vec& x, arma::mat& gradients) {
        gradients = arma::shift(gradients.each_col() % arma::cos(x), 1);
    };
    const arma::vec state = random_vectors(5, 1, 0);
    const arma::mat gradients = random_vectors(5, 2, 1);
    for (const std::size_t steps : {0, 1, 9, 10, 11}) {
        EXPECT_EQ(
            largest_difference(models::reverse_sweep(state, steps, step, transposed)(gradients),
                               models::reverse_sweep(state, steps, step, transposed, 0)(gradients)),
            0);
    }
}

TEST(ModelAdjoint, NamesAWrongSize) {
    const models::ShallowWater water;
    EXPECT_THAT([&] { water.adjoint(water.initial_state(), 1)(arma::mat(7, 1)); },
                fails_with("1323 values, not 7"));
    EXPECT_THAT([] { models::Lorenz96{}.adjoint(arma::vec(5), 1)(arma::mat(7, 1)); },
                fails_with("5 values, not 7"));
}

} // namespace
} // namespace wingbeat::test
