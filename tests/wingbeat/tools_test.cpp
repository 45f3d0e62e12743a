#include "support.hpp"

namespace wingbeat::test {
namespace {

TEST(IncrementOperator, TheEimOfALinearModelIsItsMatrix) {
    const arma::mat matrix = random_matrix(45, 1);
    IncrementOperator evolve(linear_problem(matrix));
    EXPECT_LT(largest_difference(evolved_increment_matrix(evolve), matrix), 1e-15);
    EXPECT_EQ(evolve.runs(), 46);
}

TEST(IncrementOperator, UsesTheFiniteAmplitude) {
    IncrementOperator evolve(
        {[](const arma::mat& x) { return arma::mat(arma::square(x)); }, {3}, 0.5});
    EXPECT_DOUBLE_EQ(evolve(arma::vec{1})(0), (3.5 * 3.5 - 9) / 0.5);
    EXPECT_DOUBLE_EQ(evolve(arma::vec{-1})(0), (2.5 * 2.5 - 9) / 0.5);
}

TEST(RungeKutta4, MatchesTheTaylorPolynomialOnAnyThreadCount) {
    const Model model = runge_kutta4([](const arma::vec& x) { return x; }, 0.1, 2, 3);
    const double step = 1 + 0.1 + 0.01 / 2 + 0.001 / 6 + 0.0001 / 24;
    const arma::mat states = random_vectors(2, 7, 1);
    EXPECT_LT(largest_difference(model(states), step * step * states), 1e-14);
}

TEST(StartVectors, HaveTheirDistributions) {
    const arma::mat normal = random_vectors(100'000, 2, 1);
    EXPECT_LT(largest_difference(normal.t() * normal / 100'000, arma::eye(2, 2)), 0.02);
    EXPECT_NEAR(arma::accu(arma::pow(normal, 4)) / 200'000, 3, 0.1);
    const arma::vec uniform = random_vectors(100'000, 1, 1, Distribution::uniform);
    EXPECT_NEAR(arma::mean(uniform), 0.5, 0.005);
    EXPECT_NEAR(arma::var(uniform), 1.0 / 12, 0.002);
}

TEST(StartVectors, ChordsSpanTwoStepsAndLieFifteenApart) {
    const arma::mat trajectory = arma::square(arma::regspace<arma::rowvec>(0, 20));
    EXPECT_EQ(largest_difference(chord_vectors(trajectory, 2), arma::mat{{400 - 324, 25 - 9}}), 0);
    EXPECT_THAT([&] { chord_vectors(trajectory, 3); }, fails_with("need 33 states"));
}

TEST(Growth, RatesMeansAndRatiosMatchWorkedExamples) {
    const arma::vec distances = arma::exp(arma::vec{0, 0.2, 0.1});
    EXPECT_LT(largest_difference(exponential_growth_rates(distances, 0.1), arma::vec{2, -1}),
              1e-14);
    EXPECT_DOUBLE_EQ(mean_of({1, 3}).value, 2);
    EXPECT_DOUBLE_EQ(mean_of({1, 3}).standard_error, 1);
    const Estimate regi = relative_growth_integral({1, 1}, {1, 3});
    EXPECT_DOUBLE_EQ(regi.value, 0.5);
    EXPECT_DOUBLE_EQ(regi.standard_error, 0.25);
    EXPECT_THAT([] { relative_growth_integral({1}, {0}); }, fails_with("does not grow"));
}

TEST(Ensemble, PairsStayCentredWithinTheBounds) {
    const arma::mat members =
        centred_ensemble({1, 0.25, -1}, arma::vec{0.5, -1, 1}, {.lower = arma::vec(3)});
    EXPECT_EQ(largest_difference(members, arma::mat{{1.5, 0.5}, {0, 0.5}, {0, 0}}), 0);
    EXPECT_THAT([] { centred_ensemble({1}, arma::vec{1}, {{2}, {1}}); }, fails_with("2 to 1"));
}

} // namespace
} // namespace wingbeat::test
