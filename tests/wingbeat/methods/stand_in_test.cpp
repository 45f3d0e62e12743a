#include "rings.hpp"

namespace wingbeat::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

Model times(const arma::mat& matrix) { return linear_problem(matrix).model; }

/// 300 values that move through a space of 30.
struct Squeezed {
    arma::mat reduce = random_matrix(300, 1).head_rows(30);
    arma::mat middle = 4 * random_matrix(30, 2);
    arma::mat expand = 3 * random_matrix(300, 3).head_cols(30);

    [[nodiscard]] arma::mat whole() const { return expand * middle * reduce; }
    [[nodiscard]] StandIn stand_in() const {
        return {times(middle),     times(middle.t()), times(reduce),
                times(reduce.t()), times(expand),     times(expand.t())};
    }
};

TEST(StandIn, AnExactOneGivesTheSingularVectorsOfAnyNormFromOneForecastEach) {
    const Squeezed model;
    Problem problem = linear_problem(model.whole());
    problem.norm.weights = 0.1 + random_vectors(300, 1, 4, Distribution::uniform);
    problem.norm.weights.head(20).zeros();
    problem.norm.target = arma::join_cols(arma::zeros(150), arma::ones(150));
    problem.norm.source = arma::join_cols(arma::ones(250), arma::zeros(50));
    problem.stand_ins = {model.stand_in()};
    problem.stand_ins[0].exact = true;
    const Result found = perturb(problem, {.count = 5});
    const Result best = perturb(problem, {.method = Method::full, .count = 5});
    EXPECT_EQ(found.method, Method::adjoint);
    EXPECT_EQ(found.model_runs, 6);
    EXPECT_LT(largest_difference(found.growth / best.growth, arma::ones(5)), 1e-3);
    EXPECT_LT(largest_difference(found.predicted, found.growth), 1e-9);
    EXPECT_LT(orthonormality_error(found.perturbations.each_col() %
                                   arma::sqrt(problem.norm.weights) / problem.amplitude),
              1e-9);
}

TEST(StandIn, OfTooLowARankStillGivesAsManyVectorsAsWereAskedFor) {
    const arma::mat truth = arma::diagmat(arma::join_cols(arma::vec{3, 2}, arma::zeros(38)));
    Problem problem = linear_problem(truth);
    problem.stand_ins = {{.tangent = times(truth), .transpose = times(truth), .exact = true}};
    EXPECT_LT(largest_difference(perturb(problem, {.count = 4}).growth, arma::vec{3, 2, 0, 0}),
              1e-9);
}

TEST(StandIn, TrueForecastsCorrectARoughOneThatOverstatesGrowth) {
    Squeezed model;
    Problem problem = linear_problem(model.whole());
    const double best = arma::norm(model.whole());
    model.middle = 2 * (model.middle + 1.5 * random_matrix(30, 5));
    problem.stand_ins = {model.stand_in()};
    const double alone =
        arma::norm(problem.model(leading_singular_vectors(model.whole(), 1).vectors));
    const Result result = perturb(problem, {.runs = 12});
    EXPECT_EQ(result.method, Method::stand_in);
    EXPECT_LT(best - result.growth(0), 0.4 * (best - alone));
    EXPECT_THAT(result.warnings, IsEmpty());
}

TEST(StandIn, TheFirstForecastsChooseAmongSeveral) {
    const arma::mat truth = random_matrix(200, 6);
    const arma::mat rough = truth + 0.8 * random_matrix(200, 7);
    Problem problem = linear_problem(truth);
    const Model broken = [](const arma::mat&) -> arma::mat { throw ModelError("blew up"); };
    problem.stand_ins = {
        {times(rough), times(rough.t())}, {broken, broken}, {times(truth), times(truth.t())}};
    const Result result = perturb(problem, {.runs = 16});
    EXPECT_THAT(result.explanation, HasSubstr("variant 3"));
    EXPECT_GT(result.growth(0), 0.98 * arma::norm(truth));
}

TEST(StandIn, AutoMovesOnFromOneThatMisleadsOrFails) {
    Problem problem = without_adjoint(lorenz_ring(200, 20, 1e-3));
    const double best = arma::norm(jacobian_of(lorenz_ring(200, 20, 1e-3)));
    const arma::mat wrong = 5 * random_matrix(200, 8);
    const Model not_finite = times(arma::datum::nan * wrong);
    for (const StandIn& model :
         {StandIn{times(wrong), times(wrong.t())}, StandIn{not_finite, not_finite}}) {
        problem.stand_ins = {model};
        const Result result = perturb(problem, {.runs = 30});
        EXPECT_EQ(result.method, Method::learned);
        EXPECT_THAT(result.warnings, Contains(HasSubstr("another method took over")));
        EXPECT_GT(share_of(result.growth(0), best), 0.95);
        EXPECT_LE(result.model_runs, 30);
    }
    EXPECT_THAT([&] { perturb(problem, {.method = Method::stand_in}); },
                fails_with<ModelError>("NaN or Inf"));
    problem.stand_ins = {{times(wrong.head_rows(7)), times(wrong)}};
    EXPECT_THAT([&] { perturb(problem); }, fails_with("returned 7 x"));
    problem.stand_ins = {{.tangent = times(wrong)}};
    EXPECT_THAT([&] { perturb(problem); }, fails_with("needs a tangent and its transpose"));
}

} // namespace
} // namespace wingbeat::test
