#include "models/lorenz96/lorenz96.hpp"
#include "models/shallow_water/shallow_water.hpp"
#include "support.hpp"

namespace wingbeat::test {
namespace {

/// Couples all fields, between points up to `reach` apart along each axis after a shift of `drift`.
Problem stencil_problem(const std::vector<Grid::Axis>& axes, std::size_t fields, long reach,
                        long drift = 0) {
    std::size_t points = 1;
    Grid::Field field;
    for (const Grid::Axis& axis : axes) {
        points *= axis.length;
        field.axes.push_back(field.axes.size());
    }
    arma::mat matrix = random_matrix(points * fields, points);
    for (std::size_t index = 0; index < matrix.n_elem; ++index) {
        auto row = static_cast<long>(index % matrix.n_rows);
        auto column = static_cast<long>(index / matrix.n_rows);
        for (auto axis = axes.rbegin(); axis != axes.rend(); ++axis) {
            const auto length = static_cast<long>(axis->length);
            const long gap = std::abs(row % length - column % length - drift);
            const long distance = axis->periodic ? std::min(gap, std::abs(length - gap)) : gap;
            matrix[index] *= distance <= reach ? 1 : 0;
            row /= length;
            column /= length;
        }
    }
    Problem problem = linear_problem(matrix);
    problem.grid = {axes, std::vector(fields, field)};
    return problem;
}

void expect_exact(const Problem& problem, std::size_t runs, Method method = Method::local) {
    const Result best = perturb(problem, {.method = Method::full, .count = 2});
    const Result found = perturb(problem, {.method = method, .count = 2, .runs = runs});
    SCOPED_TRACE(found.explanation);
    EXPECT_EQ(found.method, Method::local);
    EXPECT_LT(largest_difference(found.growth / best.growth, arma::ones(2)), 1e-6);
    EXPECT_LT(found.prediction_error.value_or(1), 1e-10);
    const arma::vec weights =
        problem.norm.weights.is_empty() ? arma::ones(problem.state.n_elem) : problem.norm.weights;
    EXPECT_LT(orthonormality_error(arma::diagmat(arma::sqrt(weights)) * found.perturbations /
                                   problem.amplitude),
              1e-10);
}

TEST(Local, IsExactForAStencilOnLinesOfAnyLength) {
    for (const std::size_t length : {31, 60, 101, 211}) {
        for (const bool periodic : {false, true}) {
            expect_exact(stencil_problem({{length, periodic}}, 1, 2), 15);
        }
    }
}

TEST(Local, IsExactInTwoAndThreeDimensions) {
    expect_exact(stencil_problem({{13, true}, {11, false}}, 2, 1), 34);
    expect_exact(stencil_problem({{7, false}, {6, true}, {9, true}}, 1, 1), 36);
}

TEST(Local, FollowsAResponseThatDrifts) {
    expect_exact(stencil_problem({{101, true}}, 1, 1, 9), 13);
}

TEST(Local, SpendsTheBudgetOnSpacingWhereItsImpulsesSawNoSpread) {
    arma::mat matrix(45, 45, arma::fill::eye);
    matrix.submat(0, 0, 7, 7) = 3 * random_matrix(8, 1);
    expect_exact(linear_problem(matrix), 26);
}

TEST(Local, StopsRefiningThatGainsNothing) {
    const Problem problem{models::Lorenz96{}.model(20), 4 * random_vectors(40, 1, 0), 0.015, Norm{},
                          models::Lorenz96::grid(40)};
    const Result result = perturb(problem, {.method = Method::local, .runs = 200});
    EXPECT_EQ(result.stop_reason, "stalled");
    EXPECT_LT(result.model_runs, 60);
}

TEST(Automatic, ProbesWavesThatLeakALittle) {
    const models::ShallowWater water;
    arma::vec state = water.initial_state();
    for (std::uint64_t seed = 0; seed < 30; ++seed) {
        water.advance_plainly(state, seed == 0 ? 1500 : 100);
        const Problem problem{water.model(20), state, 0.035, water.energy_norm(), water.grid()};
        EXPECT_EQ(perturb(problem, {.runs = 91, .seed = seed}).method, Method::local) << seed;
    }
}

TEST(Automatic, ReturnsToProbingWhenArnoldiStalls) {
    // Most of each response lies far away, but the fastest growth is between two neighbours.
    const arma::uvec far = arma::sort_index(random_vectors(20000, 1, 1));
    const Model model = [&](const arma::mat& x) {
        arma::mat y = x + 1.5 * x.rows(far);
        y.row(100) += 6 * x.row(101);
        return y;
    };
    const Problem problem{model, arma::vec(far.n_elem), 1};
    const Result result = perturb(problem, {.runs = 120, .block = 1});
    EXPECT_THAT(result.explanation, testing::HasSubstr("which stalled"));
    EXPECT_GT(result.growth(0), 6);
    EXPECT_LT(perturb(problem, {.method = Method::arnoldi, .runs = 120}).growth(0), 4);
}

TEST(Local, HonoursMasksWeightsAndTargets) {
    Problem problem = stencil_problem({{16, false}, {15, true}}, 2, 1);
    problem.norm.weights = 0.5 + random_vectors(480, 1, 1, Distribution::uniform);
    problem.norm.weights.head(50).zeros();
    problem.norm.weights(arma::regspace<arma::uvec>(3, 17, 479)).zeros();
    problem.norm.target = arma::join_cols(arma::ones(100), arma::zeros(380));
    expect_exact(problem, 40);
}

TEST(Local, KeepsEveryProbeAtTheAmplitude) {
    Problem problem = stencil_problem({{200, true}}, 1, 2);
    std::vector<double> lengths;
    problem.model = each_state([&, model = problem.model](const arma::vec& state) {
        lengths.push_back(arma::norm(state));
        return arma::vec(model(state));
    });
    perturb(problem, {.method = Method::local, .runs = 16});
    lengths.erase(lengths.begin());
    EXPECT_THAT(lengths, testing::Each(testing::DoubleNear(problem.amplitude, 1e-12)));
}

TEST(Local, TakesFiveOrMoreStackedVariablesForVariables) {
    for (const std::size_t variables : {5, 9}) {
        for (const double coupling : {0.0, 0.05}) {
            arma::mat among = arma::eye(variables, variables) + coupling;
            among(variables - 1, 0) = 3;
            const Problem ring = stencil_problem({{60, true}}, 1, 1);
            Problem problem = linear_problem(arma::kron(among, ring.model(arma::eye(60, 60))));
            problem.grid = {{{variables}, {60, true}}};
            expect_exact(problem, 3 * variables + 8);
        }
    }
}

TEST(Automatic, FallsBackWhenProbingMissesItsFastestPoint) {
    // Diagonal where the impulses look, like spectral coefficients, but the first drive the middle.
    arma::mat matrix = 0.1 * arma::eye(128, 128);
    matrix.submat(0, 0, 5, 5) += random_matrix(6, 1);
    matrix.submat(70, 0, 75, 5) = 20 * random_matrix(6, 2);
    const Result result = perturb(linear_problem(matrix), {.runs = 24});
    EXPECT_EQ(result.method, Method::arnoldi);
    EXPECT_THAT(result.explanation, testing::HasSubstr("misses its fastest point by 100%"));
    EXPECT_GT(
        result.growth(0),
        0.9 * perturb(linear_problem(matrix), {.method = Method::arnoldi, .runs = 24}).growth(0));
}

TEST(Local, SaysWhenItsApproximationIsPoor) {
    const Result result =
        perturb(linear_problem(random_matrix(200, 1)), {.method = Method::local, .runs = 20});
    EXPECT_GT(result.prediction_error.value_or(0), 0.5);
    EXPECT_THAT(result.warnings, testing::Contains(testing::HasSubstr("spread further")));
}

TEST(Local, SurvivesTheIdentityAndAConstantModel) {
    for (const double factor : {0.0, 1.0}) {
        const Result result = perturb(linear_problem(factor * arma::eye(40, 40)),
                                      {.method = Method::local, .count = 3, .runs = 20});
        EXPECT_LT(largest_difference(result.growth, factor * arma::ones(3)), 1e-12);
        EXPECT_LT(orthonormality_error(result.perturbations / 0.5), 1e-12);
    }
}

TEST(Automatic, PicksByTheSpreadAndTheBudget) {
    expect_exact(stencil_problem({{211, true}}, 1, 2), 22, Method::automatic);
    const Problem dense = linear_problem(random_matrix(200, 2));
    EXPECT_EQ(perturb(dense, {.runs = 202}).method, Method::full);
    const Result result = perturb(dense, {.runs = 40});
    EXPECT_EQ(result.method, Method::arnoldi);
    EXPECT_THAT(result.explanation, testing::HasSubstr("spreads"));
    EXPECT_EQ(result.dimension, 38); // The forecast that measured the spread still counts.
}

} // namespace
} // namespace wingbeat::test
