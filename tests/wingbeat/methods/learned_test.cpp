#include "models/shallow_water/shallow_water.hpp"
#include "rings.hpp"
#include "wingbeat/methods/learned/learned.hpp"
#include "wingbeat/search/conclusion.hpp"

namespace wingbeat::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

/// Two coupled fields that drift, diffuse and grow unevenly. Nothing moves where the weight is 0.
Problem drifting_fields(const std::vector<Grid::Axis>& axes) {
    std::size_t points = 1;
    Grid::Field field;
    for (const Grid::Axis& axis : axes) {
        points *= axis.length;
        field.axes.push_back(field.axes.size());
    }
    arma::sp_mat rate(2 * points, 2 * points);
    for (std::size_t entry = 0; entry < 2 * points; ++entry) {
        rate(entry, (entry + points) % (2 * points)) = entry < points ? 0.1 : -0.02;
        std::size_t stride = 1;
        for (auto axis = axes.rbegin(); axis != axes.rend(); stride *= axis++->length) {
            const std::size_t along = entry / stride % axis->length;
            rate(entry, entry) += 0.04 * std::sin(2 * arma::datum::pi * static_cast<double>(along) /
                                                  static_cast<double>(axis->length)) -
                                  0.05;
            for (const auto& [step, weight] :
                 {std::pair(std::size_t{1}, -0.05), std::pair(axis->length - 1, 0.1)}) {
                const std::size_t next = (along + step) % axis->length;
                if (axis->periodic || next + 1 == along || next == along + 1) {
                    rate(entry, entry + (next - along) * stride) += weight;
                }
            }
        }
    }
    arma::vec sea(2 * points, arma::fill::ones);
    sea.subvec(points / 2, points / 2 + 3).zeros();
    arma::sp_mat mask(2 * points, 2 * points);
    mask.diag() = sea;
    rate = mask * rate * mask;
    const auto leg = [](const arma::sp_mat& matrix) -> Model {
        return [matrix](const arma::mat& x) {
            return arma::mat(x + matrix * (x + matrix * (x + matrix * x / 3) / 2));
        };
    };
    return {.state = arma::vec(2 * points),
            .amplitude = 1,
            .norm = {.weights = sea % (1 + arma::linspace(0, 1, 2 * points))},
            .grid = {axes, {field, field}},
            .records = models::recording(leg(rate), 12),
            .adjoint = [back = models::recording(leg(rate.t()), 12)](const arma::mat& y) {
                return arma::mat(arma::reshape(arma::vectorise(back(y).col(11)), arma::size(y)));
            }};
}

const std::vector<std::vector<Grid::Axis>> grids{{{150, false}},
                                                 {{700, true}},
                                                 {{18, true}, {21, true}},
                                                 {{16, false}, {24, true}},
                                                 {{20, true}, {15, false}},
                                                 {{17, false}, {19, false}},
                                                 {{5, false}, {14, false}, {12, true}},
                                                 {{7, true}, {8, true}, {9, true}}};

TEST(Learned, FindsTheAdjointsGrowthOnEveryKindOfGridAndInATarget) {
    for (std::size_t index = 0; index < grids.size(); ++index) {
        Problem problem = drifting_fields(grids[index]);
        if (index % 2 == 1) {
            problem.norm.target =
                arma::conv_to<arma::vec>::from(arma::linspace(0, 1, problem.state.n_elem) < 0.2);
        }
        const Result result = perturb(without_adjoint(problem), {.runs = 14});
        EXPECT_EQ(result.method, Method::learned) << index;
        EXPECT_GT(result.growth(0), 0.98 * perturb(problem, {.runs = 80}).growth(0)) << index;
        EXPECT_LT(result.prediction_error.value_or(1), 0.2) << index;
    }
}

TEST(Learned, ReachesItsGoalsOnLorenz96AndShallowWater) {
    const models::ShallowWater water;
    arma::vec state = water.initial_state();
    water.advance_plainly(state, 1500);
    std::vector<std::tuple<Problem, std::size_t, double>> goals{
        {lorenz_ring(1000, 100, 1e-3), 12, 0.97}};
    for (const std::size_t steps : {20, 100}) {
        Problem problem{water.model(steps), state, 0.035, water.energy_norm(), water.grid()};
        problem.records = models::recording(water.model(steps / 10), 10);
        problem.adjoint = water.adjoint(state, steps);
        goals.emplace_back(problem, 16, 0.95);
    }
    for (const auto& [problem, runs, share] : goals) {
        const Result result = perturb(without_adjoint(problem), {.runs = runs});
        EXPECT_GT(share_of(result.growth(0), perturb(problem, {.runs = 100}).growth(0)), share);
        EXPECT_THAT(result.warnings, testing::IsEmpty());
    }
}

TEST(Learned, EachFurtherVectorCostsOneForecast) {
    const Problem problem = lorenz_ring(300, 30, 1e-4);
    const arma::vec best = arma::svd(jacobian_of(problem));
    const Result result = perturb(without_adjoint(problem), {.count = 20, .runs = 12 + 19});
    EXPECT_GT(arma::mean(result.growth / best.head(20)), 0.97);
    EXPECT_LT(orthonormality_error(result.perturbations / problem.amplitude), 1e-9);
}

TEST(Learned, TakesAFirstRecordForTheStartAndGivesTheSameBitsOnMoreThreads) {
    for (const Problem& problem : {without_adjoint(lorenz_ring(100, 30, 1e-4)),
                                   without_adjoint(drifting_fields(grids[0]))}) {
        const Result expected = perturb(problem, {.runs = 12, .threads = 1});
        Problem with_start = problem;
        with_start.records = [&](const arma::mat& states) {
            arma::cube records = problem.records(states);
            records.insert_cols(0, arma::cube(states.memptr(), states.n_rows, 1, states.n_cols));
            return records;
        };
        EXPECT_EQ(perturb(with_start, {.runs = 12}).explanation, expected.explanation);
        EXPECT_NEAR(perturb(with_start, {.runs = 12}).growth(0) / expected.growth(0), 1, 1e-4);
        EXPECT_EQ(largest_difference(perturb(problem, {.runs = 12, .threads = 3}).perturbations,
                                     expected.perturbations),
                  0);
    }
}

TEST(Learned, KeepsRecordsOnDiskUnderAMemoryLimit) {
    const Problem problem = without_adjoint(lorenz_ring(5000, 30, 1e-4));
    Options options{.method = Method::learned, .runs = 12};
    const double growth = perturb(problem, options).growth(0);
    options.memory = 7'500'000;
    options.workdir = std::filesystem::path(testing::TempDir()) / "wingbeat-records-test";
    std::filesystem::remove_all(options.workdir);
    EXPECT_NEAR(perturb(problem, options).growth(0) / growth, 1, 0.01);
    EXPECT_TRUE(std::filesystem::remove(options.workdir)); // It was used, and is empty again.
    options.memory = 2'000'000;
    EXPECT_THAT([&] { perturb(problem, options); },
                fails_with<ResourceError>("learning from the records"));
}

TEST(Learned, WhereThereIsNothingToLearnAutoSaysSoAndKeepsUpWithArnoldi) {
    Problem problem = linear_problem(arma::eye(300, 300));
    problem.model = nullptr;
    const arma::mat leg = arma::expmat(0.2 * random_matrix(300, 1));
    problem.records = models::recording(linear_problem(leg).model, 10);
    const double best = arma::norm(arma::powmat(leg, 10));
    const Result result = perturb(problem, {.runs = 20});
    EXPECT_EQ(result.method, Method::arnoldi);
    EXPECT_THAT(result.warnings, Contains(HasSubstr("give grid-point fields")));
    EXPECT_GT(share_of(result.growth(0), best),
              share_of(perturb(problem, {.method = Method::arnoldi, .runs = 20}).growth(0), best) -
                  0.1);
}

TEST(Learned, RefusesTooFewOrUnequalRecords) {
    Problem problem = forecasts_only(lorenz_ring(100, 30, 1e-4));
    const Options options{.method = Method::learned, .runs = 12};
    EXPECT_THAT([&] { perturb(problem, options); }, fails_with("needs a model that gives records"));
    problem.records = models::recording(problem.model, 2);
    EXPECT_THAT([&] { perturb(problem, options); }, fails_with("the model wrote 2"));
    problem.records = [&, count = std::size_t{7}](const arma::mat& x) mutable {
        return models::recording(problem.model, --count)(x);
    };
    EXPECT_THAT([&] { perturb(problem, options); },
                fails_with<ModelError>("run 2: the model returned 5 records"));
}

/// A smooth pattern that drifts and grows unevenly, over many more points than it needs.
Problem smooth_drift(std::size_t points) {
    const auto count = static_cast<double>(points);
    const arma::vec x = arma::regspace(0, count - 1) * (2 * arma::datum::pi / count);
    const arma::vec gain = arma::exp(0.1 * arma::sin(x));
    const auto step = static_cast<arma::sword>(points / 100);
    return {
        .state = 2 + arma::cos(x),
        .amplitude = 1,
        .grid = {{{points, true}}},
        .records = models::recording(
            [=](const arma::mat& c) { return arma::mat(arma::shift(c.each_col() % gain, step)); },
            12)};
}

TEST(Learned, LearnsOnTheGridThatIsAskedForOrCoarsensALargeSmoothStateAsItIsRead) {
    const Problem problem = smooth_drift(4000);
    const double best = problem.records(arma::ones(4000)).col(11).max();
    const Result asked = perturb(problem, {.runs = 12, .coarsen = 40});
    EXPECT_THAT(asked.explanation, HasSubstr("on a grid of 100 points"));
    EXPECT_GT(share_of(asked.growth(0), best), 0.9);

    const Options options{.runs = 12};
    const auto size_as_read = [&](const Problem& given) {
        internal::Search reading(given, options);
        return internal::Recorder(reading, {.large_state = 130}).as_read->size();
    };
    EXPECT_EQ(size_as_read(problem), 31);
    EXPECT_EQ(size_as_read(lorenz_ring(1000, 30, 1e-4)), 1000);
    internal::Search search(problem, options);
    const Result large = conclude(search, by_best_method(search, {.large_state = 130}));
    EXPECT_GT(share_of(large.growth(0), best), 0.95);
    EXPECT_THAT([&] { perturb(problem, {.runs = 12, .coarsen = 0.5}); },
                fails_with("coarsen is 0.5"));
}

TEST(Learned, AsksForMoreRecordsInTimeAndOnlyIfFewerAreWorse) {
    Problem problem = forecasts_only(lorenz_ring(200, 30, 1e-6));
    problem.records = models::recording(models::Lorenz96{}.model(25), 6);
    problem.window = 180;
    problem.time_unit = "hours";
    const Options options{.method = Method::learned, .runs = 12};
    EXPECT_THAT(perturb(problem, options).warnings, Contains(HasSubstr("every 15 hours")));

    // Each point is driven by one far away, however often it is written.
    const arma::uvec far = arma::sort_index(random_vectors(200, 1, 1));
    problem.state = arma::sin(arma::linspace(0, 6, 200));
    problem.records = models::recording(
        [&](const arma::mat& x) { return arma::mat(x + 0.3 * (x.rows(far) - arma::shift(x, 1))); },
        12);
    EXPECT_THAT(perturb(problem, options).warnings, Not(Contains(HasSubstr("write its output"))));
}

class SavedDynamics : public testing::Test {
  protected:
    const Problem first = without_adjoint(lorenz_ring(200, 30, 1e-4));
    const std::string bytes = perturb(first, {.runs = 10, .save_dynamics = true}).dynamics;
};

TEST_F(SavedDynamics, ServeOnAnotherDayWithFiveRunsAndCanGoOnLearning) {
    const Problem later = lorenz_ring(200, 30, 1e-4, 1);
    const double best = arma::norm(jacobian_of(later));
    const Result used = perturb(later, {.runs = 5, .dynamics = bytes});
    EXPECT_EQ(used.method, Method::learned);
    EXPECT_GT(share_of(used.growth(0), best), 0.99);
    EXPECT_THAT(used.warnings, testing::IsEmpty());
    EXPECT_EQ(used.dynamics, "");

    const std::string more =
        perturb(later, {.runs = 10, .dynamics = bytes, .save_dynamics = true}).dynamics;
    EXPECT_EQ(more.size(), bytes.size());
    EXPECT_NE(more, bytes);
    EXPECT_LT(perturb(first, {.runs = 5, .dynamics = more}).prediction_error.value_or(1), 0.05);
}

TEST_F(SavedDynamics, WarnIfTheModelHasChangedButFollowAKnownWindow) {
    Problem longer = without_adjoint(lorenz_ring(200, 60, 1e-4));
    EXPECT_THAT(perturb(longer, {.runs = 5, .dynamics = bytes}).warnings,
                Contains(HasSubstr("no longer predict")));
    Problem timed = first;
    timed.window = 0.3;
    longer.window = 0.6;
    const std::string with_time = perturb(timed, {.runs = 10, .save_dynamics = true}).dynamics;
    EXPECT_LT(perturb(longer, {.runs = 5, .dynamics = with_time}).prediction_error.value_or(1),
              0.1);

    // A use follows it too, though only the control's output tells it.
    const arma::vec weights = random_vectors(200, 1, 1);
    longer.window = 0;
    longer.records = [&, inner = longer.records](const arma::mat& states) {
        longer.window = 0.6;
        return inner(states);
    };
    EXPECT_GT(
        arma::norm_dot(sensitivity(longer, weights, {.runs = 5, .dynamics = with_time}).gradient,
                       lorenz_ring(200, 60, 1e-4).adjoint(weights)),
        0.99);
}

TEST_F(SavedDynamics, AreRefusedBeforeAnyRunIfTheyDoNotSuit) {
    const auto use = [](Problem problem, const std::string& dynamics) {
        problem.records = [](const arma::mat&) -> arma::cube { throw std::logic_error("it ran"); };
        return [=] { perturb(problem, {.runs = 5, .dynamics = dynamics}); };
    };
    EXPECT_THAT(use(lorenz_ring(201, 30, 1e-4), bytes),
                fails_with("[200], and the state has [201]"));
    Problem other = first;
    other.grid.fields = {{.axes = {0}, .name = "salt"}};
    EXPECT_THAT(use(other, bytes), fails_with("salt[200]"));
    EXPECT_THAT(use(first, bytes.substr(0, 900)), fails_with("damaged"));
    EXPECT_THAT(use(first, std::string(bytes).replace(900, 4, "oops")), fails_with("damaged"));
    EXPECT_THAT(use(first, std::string(bytes).replace(18, 1, "2")), fails_with("version 2"));
    EXPECT_THAT(use(first, "CDF"), fails_with("not saved by wingbeat"));
    EXPECT_THAT([&] { perturb(first, {.method = Method::local, .dynamics = bytes}); },
                fails_with("only the method learned"));
}

TEST(LocalSwitches, AreNamedThoughTheyGiveNoFloor) {
    Problem problem = linear_problem(arma::diagmat(arma::linspace(1, 1.2, 2000)));
    EXPECT_THAT(perturb(problem, {.method = Method::arnoldi, .runs = 10}).warnings,
                testing::IsEmpty());
    problem.model = each_state([&, smooth = problem.model](const arma::vec& x) {
        arma::vec y = smooth(x);
        y(700) +=
            arma::norm(arma::vec(x - problem.state).subvec(690, 710)) > 0.03 * problem.amplitude
                ? 50 * problem.amplitude
                : 0;
        return y;
    });
    const Result result = perturb(problem, {.method = Method::arnoldi, .runs = 10});
    EXPECT_THAT(result.warnings, Contains(HasSubstr("most at index 700")));
    EXPECT_FALSE(result.floor);
}

} // namespace
} // namespace wingbeat::test
