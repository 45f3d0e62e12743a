#include "support.hpp"
#include "wingbeat/support/resources.hpp"

namespace wingbeat::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

TEST(Perturb, WeightsMasksAndTargetsGiveTheWeightedSvd) {
    const arma::mat matrix = random_matrix(14, 1);
    Problem problem = linear_problem(matrix);
    problem.norm.weights = arma::linspace(0, 5, 14);
    problem.norm.target = arma::join_cols(arma::vec(7, arma::fill::value(2)), arma::vec(7));
    const arma::vec scales = arma::sqrt(problem.norm.weights.tail(13));
    const arma::vec expected =
        arma::svd(arma::mat(arma::diagmat(scales % arma::sqrt(problem.norm.target.tail(13))) *
                            matrix.submat(1, 1, 13, 13) * arma::diagmat(1 / scales)));
    for (const Method method : {Method::arnoldi, Method::full, Method::automatic}) {
        const Result result = perturb(problem, {.method = method, .count = 3, .runs = 40});
        EXPECT_LT(largest_difference(result.growth, expected.head(3)), 1e-12);
        EXPECT_LT(largest_difference(result.singular_values, expected.head(3)), 1e-12);
        EXPECT_TRUE(result.perturbations.row(0).is_zero());
        EXPECT_LT(orthonormality_error(arma::diagmat(arma::sqrt(problem.norm.weights)) *
                                       result.perturbations / problem.amplitude),
                  1e-12);
        EXPECT_EQ(result.model_runs, 1 + 13 + 3);
    }
}

TEST(Perturb, ATransformSetsTheCoordinates) {
    // In logarithms, raising to a power is linear, and stretches by that power.
    const Problem problem{
        .model = each_state([](const arma::vec& x) {
            return arma::vec{x(0) * x(0) * x(0), x(1)};
        }),
        .state = {2, 5},
        .amplitude = 0.3,
        .norm = {.transform = [](const arma::mat& x) { return arma::mat(arma::log(x)); },
                 .inverse = [](const arma::mat& x) { return arma::mat(arma::exp(x)); }}};
    const Result result = perturb(problem);
    EXPECT_NEAR(result.growth(0), 3, 1e-12);
    EXPECT_NEAR(std::abs(std::log(1 + result.perturbations(0, 0) / 2)), 0.3, 1e-12);
}

TEST(Perturb, EveryMethodCountsItsRunsAndKeepsToTheBudget) {
    for (const Method method : {Method::arnoldi, Method::local, Method::automatic}) {
        for (const std::size_t runs : {12, 13, 17, 30, 64, 200}) {
            std::size_t forecasts = 0;
            std::size_t reported = 0;
            Problem problem = linear_problem(random_matrix(60, 2));
            problem.model = [&, model = problem.model](const arma::mat& states) {
                forecasts += states.n_cols;
                return model(states);
            };
            const auto progress = [&](std::size_t done, std::size_t planned) {
                EXPECT_LE(done, planned);
                reported = done;
            };
            const Result result = perturb(problem, {.method = method,
                                                    .count = 2,
                                                    .runs = runs,
                                                    .check_noise = true,
                                                    .progress = progress});
            EXPECT_EQ(result.model_runs, forecasts);
            EXPECT_EQ(reported, forecasts);
            EXPECT_LE(forecasts, runs);
            EXPECT_LT(largest_difference(result.growth, result.singular_values), 1e-10);
        }
    }
}

TEST(Perturb, AGoodStartVectorOrChordIsKept) {
    const arma::mat matrix = random_matrix(50, 3);
    const SingularVectors best = leading_singular_vectors(matrix, 1);
    const Problem problem = linear_problem(matrix);
    EXPECT_NEAR(perturb(problem, {.iterations = 1, .start = best.vectors}).growth(0),
                best.values(0), 1e-12);
    EXPECT_NEAR(perturb(problem, {.iterations = 1, .history = 7 * best.vectors}).growth(0),
                best.values(0), 1e-12);
    EXPECT_LT(perturb(problem, {.iterations = 1}).growth(0), 0.9 * best.values(0));
}

TEST(Perturb, TheSeedAloneFixesTheAnswer) {
    const Problem problem = linear_problem(random_matrix(80, 4));
    const arma::mat first = perturb(problem, {.seed = 1}).perturbations;
    EXPECT_EQ(largest_difference(first, perturb(problem, {.seed = 1}).perturbations), 0);
    EXPECT_GT(largest_difference(first, perturb(problem, {.seed = 2}).perturbations), 1e-3);
}

TEST(Perturb, ABadForecastNamesItsRun) {
    for (const double bad : {arma::datum::nan, -arma::datum::inf}) {
        Problem problem = linear_problem(arma::eye(9, 9));
        problem.model = each_state([bad, runs = std::make_shared<int>(0)](arma::vec x) {
            x(2) = ++*runs == 4 ? bad : x(2);
            return x;
        });
        EXPECT_THAT([&] { perturb(problem); }, fails_with<ModelError>("run 4: the model returned"));
    }
    Problem problem = linear_problem(arma::eye(9, 9));
    problem.model = [](const arma::mat& states) { return arma::mat(states.head_rows(8)); };
    EXPECT_THAT([&] { perturb(problem); }, fails_with<ModelError>("8 x 1 values for 9 x 1"));
}

TEST(Perturb, MisuseIsRefusedBeforeAnyForecast) {
    Problem good = linear_problem(arma::eye(6, 6));
    good.model = [](const arma::mat&) -> arma::mat { throw std::logic_error("ran"); };
    const auto refuses = [](const Problem& problem, const Options& options, const char* text) {
        EXPECT_THAT([&] { perturb(problem, options); }, fails_with(text));
    };
    refuses(good, {.count = 7}, "count is 7");
    refuses(good, {.runs = 2}, "at least 3");
    refuses(good, {.runs = 9, .iterations = 2}, "not both");
    refuses(good, {.method = Method::full, .runs = 7}, "takes 8 runs");
    refuses(good, {.start = arma::mat(5, 1)}, "5 values each");
    refuses(good, {.history = good.state}, "no chord");
    refuses({good.model, good.state, -1}, {}, "amplitude");
    refuses({good.model, {1, arma::datum::nan}, 1}, {}, "index 1");
    refuses({good.model, {1, 2}, 1, {.weights = {1, -1}}}, {}, "not negative");
    refuses({good.model, {1, 2}, 1, {.weights = {0, 0}}}, {}, "nothing to perturb");
    refuses({good.model, {1, 2}, 1, {.weights = {0, 1}, .target = {1, 0}}}, {}, "target region");
    refuses({good.model, good.state, 1, {}, {.axes = {{4}}}}, {}, "grid has 4 points");

    good.state.zeros(2'000'000);
    EXPECT_THAT([&] { perturb(good, {.method = Method::full}); },
                fails_with<ResourceError>("32 TB"));
    EXPECT_THAT([&] { perturb(good, {.memory = 1'000'000}); }, fails_with<ResourceError>("limit"));
    EXPECT_THAT([&] { perturb(good, {.iterations = 400'000, .memory = 1'000'000'000}); },
                fails_with<ResourceError>("disk space"));
}

TEST(Perturb, WarnsOfNonlinearityAndNoise) {
    Problem problem = linear_problem(random_matrix(30, 5));
    EXPECT_THAT(perturb(problem, {.check_noise = true}).warnings, testing::IsEmpty());
    const Model linear = problem.model;
    problem.model = [&](const arma::mat& x) { return arma::mat(arma::tanh(50 * linear(x))); };
    EXPECT_THAT(perturb(problem).warnings, Contains(HasSubstr("amplitude is too large")));

    std::uint64_t calls = 0;
    problem.model = [&](const arma::mat& x) {
        return arma::mat(linear(x) + 0.01 * random_vectors(30, x.n_cols, ++calls));
    };
    const Result noisy = perturb(problem, {.check_noise = true});
    EXPECT_NEAR(noisy.noise.value_or(0),
                0.02 * arma::norm(random_vectors(30, 1, 1) - random_vectors(30, 1, 2)), 1e-12);
    EXPECT_THAT(noisy.warnings, Contains(HasSubstr("not repeatable")));
}

TEST(Perturb, ABasisOnDiskGivesTheSameBits) {
    const arma::vec factors = arma::linspace(0.5, 2, 5000);
    Problem problem{
        [&](const arma::mat& x) { return arma::mat(arma::shift(x.each_col() % factors, 1)); },
        arma::vec(5000), 1};
    Options options{.count = 2, .block = 2, .iterations = 20};
    const Result in_memory = perturb(problem, options);
    options.memory = 600'000; // The basis takes 1.7 MB.
    options.workdir = std::filesystem::path(testing::TempDir()) / "wingbeat-basis-test";
    std::filesystem::remove_all(options.workdir);
    EXPECT_EQ(largest_difference(perturb(problem, options).perturbations, in_memory.perturbations),
              0);
    EXPECT_TRUE(std::filesystem::remove(options.workdir)); // It was used, and is empty again.

    options = {.runs = 40, .memory = options.memory};
    EXPECT_THAT(perturb(problem, options).explanation, HasSubstr("does not fit in memory"));
    options.method = Method::local;
    EXPECT_THAT([&] { perturb(problem, options); }, fails_with<ResourceError>("local probing"));
}

TEST(MemorySizes, AreReadInBothKindsOfUnit) {
    EXPECT_EQ(internal::parse_bytes("1.5GB"), 1'500'000'000);
    EXPECT_EQ(internal::parse_bytes("2 MiB"), 2 << 20);
    for (const char* text : {"", "-1G", "3 apples", "nan", "1e30"}) {
        EXPECT_THAT([&] { internal::parse_bytes(text); }, fails_with("not a memory size"));
    }
}

} // namespace
} // namespace wingbeat::test
