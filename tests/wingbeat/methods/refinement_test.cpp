#include "models/shallow_water/shallow_water.hpp"
#include "rings.hpp"
#include "wingbeat/search/conclusion.hpp"
#include "wingbeat/search/refinement.hpp"

namespace wingbeat::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

class GivenMatrix : public internal::Linearisation {
  public:
    explicit GivenMatrix(arma::mat matrix) : matrix_(std::move(matrix)) {}
    arma::mat apply(const arma::mat& directions) override { return matrix_ * directions; }
    arma::mat transpose(const arma::mat& responses) override { return matrix_.t() * responses; }
    void learn(const arma::mat& responses) override { heard += responses.n_cols; }

    std::size_t heard = 0;

  private:
    arma::mat matrix_;
};

Result refined(const arma::mat& truth, GivenMatrix& linear, std::size_t runs) {
    const Problem problem = linear_problem(truth);
    const Options options{.runs = runs};
    internal::Search search(problem, options);
    search.keep_samples(runs);
    return internal::conclude(search, internal::refine(search, linear, {}));
}

TEST(Refinement, AnExactLinearisationNeedsOneTry) {
    const arma::mat truth = random_matrix(50, 1);
    GivenMatrix exact(truth);
    const Result result = refined(truth, exact, 3);
    EXPECT_NEAR(result.growth(0), arma::norm(truth), 1e-9);
    EXPECT_LT(result.prediction_error.value_or(1), 1e-12);
    EXPECT_EQ(exact.heard, 1);
}

TEST(Refinement, TrueForecastsCorrectARoughLinearisation) {
    const arma::mat truth = random_matrix(80, 2);
    GivenMatrix rough(truth + 0.3 * random_matrix(80, 3));
    const Result first = refined(truth, rough, 3);
    const Result later = refined(truth, rough, 30);
    EXPECT_GT(first.prediction_error.value_or(0), 0.1);
    EXPECT_LT(arma::norm(truth) - later.growth(0), 0.6 * (arma::norm(truth) - first.growth(0)));
    EXPECT_NEAR(later.growth(0), later.singular_values(0), 1e-10);
}

TEST(Samples, CombineForecastsButNotNearlyEqualOnes) {
    const arma::mat truth = random_matrix(12, 4).head_cols(9);
    arma::mat directions = arma::normalise(random_vectors(9, 4, 5));
    directions.col(2) = arma::normalise(directions.col(0) + 0.01 * directions.col(2));
    internal::Samples samples(internal::Space(9), internal::Space(12), 1);
    samples.add(directions.col(0), truth * directions.col(0));
    samples.reserve(3);
    samples.add(directions.tail_cols(3), truth * directions.tail_cols(3));
    ASSERT_EQ(samples.size(), 3);
    const arma::mat span = arma::orth(directions.cols(arma::uvec{0, 1, 3}));
    EXPECT_LT(largest_difference(samples.apply(arma::eye(9, 9)), truth * span * span.t()), 1e-13);
    EXPECT_LT(largest_difference(samples.transpose(arma::eye(12, 12)), span * span.t() * truth.t()),
              1e-13);
    EXPECT_LT(largest_difference(samples.best(3).values, arma::svd(truth * span)), 1e-13);
}

TEST(Adjoint, MatchesLanczosOnShallowWaterThroughTheEnergyTransform) {
    const models::ShallowWater water;
    arma::vec state = water.initial_state();
    water.advance_plainly(state, 1500);
    Problem problem{water.model(100), state, 1e-4, water.energy_norm(), water.grid()};
    problem.adjoint = water.adjoint(state, 100);
    const Result result = perturb(problem, {.runs = 24});
    EXPECT_EQ(result.method, Method::adjoint);
    EXPECT_GT(share_of(result.growth(0), perturb(problem, {.method = Method::full}).growth(0)),
              0.95);
    EXPECT_LT(result.adjoint_mismatch.value_or(1), 1e-4);
    EXPECT_THAT(result.warnings, testing::IsEmpty());
}

TEST(Adjoint, MayBeRoughAndIsReportedIfWrong) {
    const arma::mat truth = random_matrix(150, 6);
    Problem problem = linear_problem(truth);
    problem.adjoint = linear_problem(truth.t() + 0.2 * random_matrix(150, 7)).model;
    const Result rough = perturb(problem, {.runs = 30});
    EXPECT_GT(rough.growth(0), 0.95 * arma::norm(truth));
    EXPECT_THAT(rough.adjoint_mismatch.value_or(0),
                testing::AllOf(testing::Gt(0.01), testing::Lt(0.3)));

    problem.adjoint = problem.model; // The transpose was forgotten.
    EXPECT_THAT(perturb(problem, {.runs = 30}).warnings,
                Contains(HasSubstr("dot product identity")));
    problem.adjoint = [](const arma::mat& y) { return arma::mat(arma::datum::nan * y); };
    EXPECT_THAT([&] { perturb(problem, {.runs = 30}); },
                fails_with<ModelError>("run 3: the adjoint returned NaN"));
    problem.adjoint = nullptr;
    EXPECT_THAT([&] { perturb(problem, {.method = Method::adjoint}); },
                fails_with("needs an adjoint"));
}

TEST(Climb, BeatsBothSignsOfTheSingularVectorAtALargeAmplitude) {
    arma::vec3 gains(arma::fill::zeros);
    for (std::uint64_t seed = 0; seed < 4; ++seed) {
        const Problem problem = lorenz_ring(40, 40, 4, seed);
        const arma::vec singular = leading_singular_vectors(jacobian_of(problem), 1).vectors;
        IncrementOperator evolve(problem);
        const double linear = std::max(arma::norm(evolve(singular)), arma::norm(evolve(-singular)));
        arma::uword way = 0;
        for (const Problem& given : {without_adjoint(problem), problem, forecasts_only(problem)}) {
            const Result result = perturb(given, {.runs = 60});
            EXPECT_THAT(result.explanation, HasSubstr("climb"));
            gains(way++) += result.growth(0) / linear / 4;
        }
    }
    EXPECT_GT(gains.min(), 1.1);
}

} // namespace
} // namespace wingbeat::test
