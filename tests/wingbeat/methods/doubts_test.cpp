// No wrong answer in silence.
#include "rings.hpp"

#include <bit>

namespace wingbeat::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

/// Repeatable noise of this norm, which any change of the input draws anew.
arma::mat with_switches(arma::mat output, const arma::vec& input, double floor) {
    const auto key =
        std::bit_cast<std::uint64_t>(arma::dot(input, arma::linspace(1, 2, input.n_elem)));
    output += floor / std::sqrt(2.0 * static_cast<double>(input.n_elem)) *
              random_vectors(output.n_rows, output.n_cols, key);
    return output;
}

Problem switching(Problem problem, double floor) {
    problem.model = each_state([floor, smooth = problem.model](const arma::vec& x) {
        return arma::vec(with_switches(smooth(x), x, floor));
    });
    problem.records = [floor, smooth = problem.records](const arma::mat& states) {
        arma::cube records = smooth(states);
        for (arma::uword member = 0; member < states.n_cols; ++member) {
            records.slice(member) = with_switches(records.slice(member), states.col(member), floor);
        }
        return records;
    };
    return without_adjoint(std::move(problem));
}

TEST(Floor, IsMeasuredAndAllowedForAndTheAdviceIsToRaiseTheAmplitude) {
    const Problem smooth = lorenz_ring(200, 30, 1e-3);
    const double best = arma::norm(jacobian_of(smooth));
    const Problem problem = switching(smooth, 0.7e-3);
    for (const auto& [method, runs, least] :
         {std::tuple(Method::full, 205, 0.85), std::tuple(Method::local, 40, 0.8),
          std::tuple(Method::learned, 40, 0.95), std::tuple(Method::arnoldi, 60, 0.3)}) {
        const Result result =
            perturb(problem, {.method = method, .runs = static_cast<std::size_t>(runs)});
        SCOPED_TRACE(result.explanation);
        EXPECT_NEAR(result.floor.value_or(0), 0.7e-3, 0.15e-3);
        EXPECT_THAT(result.warnings, Contains(HasSubstr("Raise the amplitude")));
        EXPECT_THAT(result.warnings, Not(Contains(HasSubstr("too large"))));
        EXPECT_GT(result.growth(0), least * best);
    }
}

TEST(Floor, TheReturnedPerturbationRepeatsItsForecastToTheBit) {
    Problem problem = switching(lorenz_ring(50, 30, 0.3), 0.3);
    problem.state *= 1e-3;
    problem.norm.weights = 0.5 + random_vectors(50, 1, 1, Distribution::uniform);
    const Result result = perturb(problem, {.evolved = true});
    EXPECT_EQ(largest_difference(problem.model(problem.state + result.perturbations) -
                                     problem.model(problem.state),
                                 result.evolved),
              0);
}

TEST(Floor, IsNotMistakenForColumnsThatAreAlikeOrForNonlinearity) {
    const Result alike =
        perturb(linear_problem(1 + 0.1 * random_matrix(30, 1)), {.method = Method::full});
    EXPECT_THAT(alike.warnings, IsEmpty());
    EXPECT_EQ(alike.model_runs, 32);

    Problem quadratic = linear_problem(random_matrix(100, 2));
    quadratic.model = each_state([linear = quadratic.model](const arma::vec& x) {
        return arma::vec(linear(x) + 0.2 * arma::dot(x, x));
    });
    const Result result = perturb(quadratic, {.method = Method::arnoldi, .runs = 40});
    EXPECT_FALSE(result.floor);
    EXPECT_THAT(result.warnings, Contains(HasSubstr("too large")));
}

TEST(Floor, AModelThatFailsAtTheTrainingAmplitudeIsGivenASmallerOne) {
    const Problem smooth = lorenz_ring(200, 30, 1e-3);
    Problem problem = switching(smooth, 2e-3);
    problem.records = [&, records = problem.records](const arma::mat& states) {
        if (arma::norm(states.col(0) - smooth.state) > 6e-3) {
            throw ModelError("blew up");
        }
        return records(states);
    };
    const Result result = perturb(problem, {.method = Method::learned, .runs = 40});
    EXPECT_THAT(result.warnings, Contains(HasSubstr("failed at the larger amplitude")));
    EXPECT_LE(result.model_runs, 40);
    EXPECT_GT(result.growth(0), 0.8 * arma::norm(jacobian_of(smooth)));
}

TEST(Doubts, ArnoldiSaysThatItCannotServeATargetAndAutoServesIt) {
    Problem problem = linear_problem(2 * arma::shift(arma::mat(400, 400, arma::fill::eye), 30));
    problem.norm.target = arma::join_cols(arma::zeros(200), arma::ones(20), arma::zeros(180));
    EXPECT_THAT(perturb(problem, {.method = Method::arnoldi, .runs = 40}).warnings,
                Contains(HasSubstr("cannot serve a target")));
    EXPECT_NEAR(perturb(problem, {.runs = 40}).growth(0), 2, 1e-9);
}

TEST(Doubts, RoundingOfTheInputOrTheOutputIsNamed) {
    Problem problem = linear_problem(0.5 * arma::eye(40, 40));
    problem.state = 280 + random_vectors(40, 1, 1);
    problem.amplitude = 1e-3;
    EXPECT_THAT(perturb(problem).warnings, IsEmpty());
    for (double (*round)(double) :
         {+[](double x) -> double { return static_cast<float>(x); },
          +[](double x) { return std::round(1e5 * x) / 1e5; },
          +[](double x) { return 0.3 + 1.7e-5 * std::round(x / 1.7e-5); }}) {
        Problem coarse = problem;
        coarse.model = [&](const arma::mat& x) { return problem.model(x).transform(round); };
        for (const Method method : {Method::arnoldi, Method::full}) {
            EXPECT_THAT(perturb(coarse, {.method = method}).warnings,
                        Contains(HasSubstr("output is rounded")));
        }
    }
    problem.float32 = {true};
    EXPECT_THAT(perturb(problem).warnings, Contains(HasSubstr("blurred by float32")));
    problem.amplitude = 1e-5;
    EXPECT_THAT([&] { perturb(problem); }, fails_with("lost in float32"));
}

TEST(Doubts, AnUnmovedOrStaleModelIsNamedButASteadyStateIsNot) {
    Problem problem = linear_problem(arma::eye(20, 20));
    for (const Method method : {Method::arnoldi, Method::full, Method::local}) {
        EXPECT_THAT(perturb(problem, {.method = method}).warnings,
                    Contains(HasSubstr("did not advance")));
    }
    EXPECT_THAT(
        perturb(linear_problem(arma::diagmat(arma::linspace(1, 2, 20))), {.method = Method::full})
            .warnings,
        IsEmpty());

    problem = linear_problem(arma::zeros(20, 20));
    std::vector<std::string> heard;
    const Result result =
        perturb(problem, {.on_warning = [&](const std::string& text) { heard.push_back(text); }});
    EXPECT_THAT(heard, Contains(HasSubstr("stale")));
    EXPECT_EQ(heard, result.warnings);
    EXPECT_THAT([&] { perturb(problem, {.refuse_stale = true}); },
                fails_with<ModelError>("run 2: the forecast equals"));
}

TEST(Doubts, NanIsAllowedOnlyWhereNothingIsMeasured) {
    Problem problem = linear_problem(arma::diagmat(arma::vec{1, 3, 1, 2}));
    problem.model = each_state([model = problem.model](const arma::vec& x) {
        return arma::vec(model(x) % arma::vec{1, 1, arma::datum::nan, 1});
    });
    EXPECT_THAT([&] { perturb(problem); }, fails_with<ModelError>("NaN at index 2"));
    problem.norm.weights = {1, 1, 0, 1};
    EXPECT_NEAR(perturb(problem).growth(0), 3, 1e-12);
}

TEST(Doubts, WithoutRecordsAPoorAnswerAsksForThem) {
    const arma::mat matrix = random_matrix(200, 3);
    EXPECT_THAT(perturb(linear_problem(matrix), {.runs = 20}).warnings,
                Contains(HasSubstr("Records would help")));
    EXPECT_THAT(perturb(linear_problem(matrix * matrix.t()), {.runs = 20}).warnings, IsEmpty());
}

TEST(Doubts, VariablesThatComeBackInAnotherOrderAreNamed) {
    const arma::vec state = arma::join_cols(
        280 + random_vectors(10, 1, 1), random_vectors(10, 1, 2), 1e5 + random_vectors(10, 1, 3));
    const arma::mat same = 1.001 * arma::eye(30, 30);
    const auto warnings = [&](const arma::mat& model, const arma::vec& start, Grid grid) {
        Problem problem = linear_problem(model);
        problem.state = start;
        problem.grid = std::move(grid);
        return perturb(problem).warnings;
    };
    const auto named = Contains(HasSubstr("in another order"));
    const Grid stacked{{{3}, {10}}};
    EXPECT_THAT(warnings(arma::shift(same, 10), state, stacked), named);
    EXPECT_THAT(warnings(arma::shift(same, 20), state, {{{10}}, {{{0}}, {{0}}, {{0}}}}), named);
    EXPECT_THAT(
        warnings(arma::shift(same, 1), arma::reshape(state, 10, 3).t().as_col(), {{{10}, {3}}}),
        named);
    EXPECT_THAT(warnings(same, state, stacked), IsEmpty());
    EXPECT_THAT(warnings(1e-6 * same, state, stacked), IsEmpty());
}

TEST(Doubts, ASpareRunFindsTheBetterSign) {
    for (const double sign : {1.0, -1.0}) {
        Problem problem = linear_problem(0.5 * arma::eye(6, 6));
        problem.amplitude = 1;
        problem.model = each_state([sign](const arma::vec& x) {
            return arma::vec(
                arma::join_cols(arma::vec{2 * x(0) + sign * x(0) * x(0)}, 0.5 * x.tail(5)));
        });
        for (const Options& options : {Options{.runs = 9}, Options{.runs = 30},
                                       Options{.method = Method::full, .runs = 9}}) {
            EXPECT_NEAR(perturb(problem, options).growth(0), 3, 1e-9);
        }
    }
}

TEST(Doubts, ASearchThatHasSpentForecastsIsNotRefused) {
    const arma::mat mixing = 1.01 * arma::orth(random_matrix(200, 4));
    Problem problem = linear_problem(arma::powmat(mixing, 10));
    problem.records = models::recording(linear_problem(mixing).model, 10);
    const Result result = perturb(problem, {.count = 8, .runs = 15});
    EXPECT_LT(orthonormality_error(result.perturbations / problem.amplitude), 1e-9);
    EXPECT_EQ(result.growth.n_elem, 8);
    EXPECT_LE(result.model_runs, 15);
}

TEST(Doubts, OnlyAGrowthThatWasForeseenCountsAsPredicted) {
    const Problem problem = linear_problem(random_matrix(50, 5));
    const Result combined = perturb(problem);
    EXPECT_NEAR(combined.predicted(0), combined.growth(0), 1e-10);
    EXPECT_TRUE(perturb(problem, {.block = 1, .iterations = 1}).predicted.has_nan());
    const Result climbed = perturb(lorenz_ring(40, 40, 4), {.runs = 60});
    EXPECT_EQ(climbed.headline, "the model's adjoint, then a climb");
    EXPECT_TRUE(climbed.predicted.has_nan());
}

} // namespace
} // namespace wingbeat::test
