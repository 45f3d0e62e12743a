// What every method must do, on seeded problems.
#include "rings.hpp"

namespace wingbeat::test {
namespace {

class EveryMethod : public testing::TestWithParam<Method> {
  protected:
    static constexpr std::size_t size = 64;

    static Problem weighted_ring(std::uint64_t seed) {
        Problem problem = lorenz_ring(size, 30, 1e-4, seed);
        problem.norm.weights = 0.5 + random_vectors(size, 1, seed + 1, Distribution::uniform);
        problem.norm.weights(seed) = 0;
        return GetParam() == Method::adjoint    ? problem
               : GetParam() == Method::stand_in ? with_stand_in(problem)
                                                : without_adjoint(problem);
    }

    static Options options(std::uint64_t seed, std::size_t count = 1) {
        return {.method = GetParam(),
                .count = count,
                .runs = GetParam() == Method::full ? size + 8 : 28 + seed,
                .seed = seed,
                .evolved = true};
    }

    static arma::mat evolved(const Problem& problem, const arma::mat& perturbations) {
        return problem.model(perturbations.each_col() + problem.state).eval().each_col() -
               problem.model(problem.state);
    }

    static arma::vec norms(const arma::mat& columns, const arma::vec& weights) {
        return arma::sqrt(arma::square(columns).t() * weights);
    }
};

TEST_P(EveryMethod, ReturnsOrthonormalVectorsWithTheGrowthOfTheirForecastsWithinTheBudget) {
    for (std::uint64_t seed = 0; seed < 3; ++seed) {
        const Problem plain = weighted_ring(seed);
        Problem problem = plain;
        std::size_t calls = 0;
        const auto counting = [&calls](const auto& function) {
            return [&calls, function](const arma::mat& block) {
                calls += block.n_cols;
                return function(block);
            };
        };
        problem.model = counting(plain.model);
        problem.records = counting(plain.records);
        problem.adjoint = plain.adjoint ? Model(counting(plain.adjoint)) : Model();
        const Result result = perturb(problem, options(seed, 1 + seed));

        EXPECT_EQ(result.model_runs, calls);
        EXPECT_LE(calls, options(seed).runs);
        const arma::vec& weights = problem.norm.weights;
        EXPECT_LT(orthonormality_error(result.perturbations.each_col() % arma::sqrt(weights) /
                                       problem.amplitude),
                  1e-9);
        const arma::mat again = evolved(plain, result.perturbations);
        EXPECT_LT(largest_difference(norms(again, weights) / problem.amplitude, result.growth),
                  1e-7);
        EXPECT_LT(largest_difference(again, result.evolved), 1e-11);
        EXPECT_EQ(result.growth_by_run.n_elem, calls);
        EXPECT_TRUE(result.growth_by_run.is_sorted());
        EXPECT_EQ(result.growth_by_run.back(), result.growth.max());
    }
}

TEST_P(EveryMethod, GivesTheSameAnswerInOtherUnits) {
    const Problem plain = weighted_ring(1);
    for (const double unit : {0x1p-40, 1e3}) {
        Problem scaled = plain;
        scaled.state *= unit;
        scaled.norm.weights /= unit * unit;
        scaled.model = [&](const arma::mat& x) { return arma::mat(unit * plain.model(x / unit)); };
        scaled.records = [&](const arma::mat& x) {
            return arma::cube(unit * plain.records(x / unit));
        };
        const Result expected = perturb(plain, options(1));
        const Result found = perturb(scaled, options(1));
        EXPECT_NEAR(found.growth(0) / expected.growth(0), 1, 1e-4);
        EXPECT_LT(largest_difference(arma::abs(found.perturbations) / unit,
                                     arma::abs(expected.perturbations)),
                  0.01 * plain.amplitude);
    }
}

TEST_P(EveryMethod, IsNeverBelowItsBestForecast) {
    for (const double amplitude : {3.0, 10.0}) {
        Problem problem = weighted_ring(2);
        problem.amplitude = amplitude;
        const Problem plain = problem;
        double best = 0;
        const auto note = [&](const arma::mat& states) {
            const arma::mat increments = states.each_col() - plain.state;
            const arma::vec sizes = norms(increments, plain.norm.weights);
            const arma::vec ends = norms(evolved(plain, increments), plain.norm.weights);
            for (const arma::uword column :
                 arma::uvec(arma::find(arma::abs(sizes - amplitude) < 1e-9))) {
                best = std::max(best, ends(column) / amplitude);
            }
            return states;
        };
        problem.model = [&](const arma::mat& x) { return plain.model(note(x)); };
        problem.records = [&](const arma::mat& x) { return plain.records(note(x)); };
        const double growth = perturb(problem, options(2)).growth(0);
        EXPECT_NEAR(growth, best, 1e-8);
    }
}

TEST_P(EveryMethod, StartsInTheSourceInUnitsOfTheError) {
    Problem problem = weighted_ring(0);
    problem.norm.error = 1 + random_vectors(size, 1, 7, Distribution::uniform);
    problem.norm.source = arma::join_cols(arma::zeros(44), arma::ones(20));
    const double best = arma::norm(arma::diagmat(arma::sqrt(problem.norm.weights)) *
                                   jacobian_of(lorenz_ring(size, 30, 1)) *
                                   arma::diagmat(problem.norm.error % problem.norm.source));
    const Result result = perturb(problem, options(0));
    EXPECT_TRUE(result.perturbations.head_rows(44).is_zero());
    EXPECT_NEAR(arma::norm(result.perturbations / problem.norm.error), problem.amplitude, 1e-12);
    EXPECT_NEAR(result.growth(0) / best, 1, 2e-3);
}

TEST_P(EveryMethod, ShowsTheModelNoStateOutOfBounds) {
    Problem problem = weighted_ring(0);
    problem.amplitude = 0.01;
    const Problem plain = problem;
    problem.bounds.lower = plain.state - 0.002;
    problem.bounds.lower.tail(5) = plain.state.tail(5);
    const auto inside = [&](const arma::mat& states) {
        EXPECT_GE((states.each_col() - problem.bounds.lower).min(), 0);
        return states;
    };
    problem.model = [&](const arma::mat& x) { return plain.model(inside(x)); };
    problem.records = [&](const arma::mat& x) { return plain.records(inside(x)); };
    const Result result = perturb(problem, options(0));
    EXPECT_LE(arma::abs(result.perturbations).max(), 0.002 + 1e-12);
    EXPECT_NEAR(norms(result.perturbations, plain.norm.weights)(0), 0.01, 1e-8);
    EXPECT_NEAR(norms(evolved(plain, result.perturbations), plain.norm.weights)(0) / 0.01,
                result.growth(0), 1e-6);
    EXPECT_GT(result.growth(0), 1.5);
}

TEST_P(EveryMethod, ScalesToTheRootMeanSquareOfSomeEntries) {
    Problem problem = weighted_ring(0);
    problem.amplitude_weights.zeros(size);
    problem.amplitude_weights(arma::regspace<arma::uvec>(1, 2, size - 1)).fill(2.0 / size);
    const Result result = perturb(problem, options(0, 2));
    EXPECT_LT(largest_difference(norms(result.perturbations, problem.amplitude_weights) /
                                     problem.amplitude,
                                 arma::ones(2)),
              1e-12);
    const arma::vec& weights = problem.norm.weights;
    EXPECT_LT(largest_difference(norms(evolved(problem, result.perturbations), weights) /
                                     norms(result.perturbations, weights),
                                 result.growth),
              1e-7);
}

TEST_P(EveryMethod, SolvesOneUnknownAndExtremeScales) {
    for (const double scale : {1.0, 1e200, 1e-200}) {
        for (const arma::vec& factors :
             {arma::vec{3.0},
              arma::vec(arma::join_cols(arma::ones(20), arma::vec{3.0}, arma::ones(9)))}) {
            Problem problem = linear_problem(scale * arma::diagmat(factors));
            problem.adjoint = GetParam() == Method::adjoint ? problem.model : Model();
            if (GetParam() == Method::stand_in) {
                problem.stand_ins = {{problem.model, problem.model}};
            }
            problem.records = models::recording(
                linear_problem(arma::diagmat(arma::pow(scale * factors, 0.25))).model, 4);
            const Result result = perturb(
                problem, {.method = GetParam(), .runs = GetParam() == Method::full ? 32U : 24U});
            // No equation fits records that are 1e50 apart, and the method has to say so.
            const bool unlearnable =
                GetParam() == Method::learned && scale != 1 && factors.n_elem > 1;
            EXPECT_EQ(unlearnable, testing::Matches(testing::Contains(
                                       testing::HasSubstr("far from the best")))(result.warnings) &&
                                       result.method == Method::learned && factors.n_elem > 1);
            if (!unlearnable) {
                EXPECT_NEAR(result.growth(0) / scale, 3,
                            result.method == Method::learned ? 0.03 : 1e-9)
                    << scale;
            }
        }
    }
}

INSTANTIATE_TEST_SUITE_P(, EveryMethod, testing::ValuesIn(all_methods), [](const auto& test) {
    std::string name(name_of(test.param));
    std::erase(name, '-');
    return name;
});

} // namespace
} // namespace wingbeat::test
