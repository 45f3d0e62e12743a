#include "models/shallow_water/shallow_water.hpp"
#include "rings.hpp"
#include "wingbeat/methods/learned/sphere.hpp"
#include "wingbeat/methods/learned/surrogate.hpp"
#include "wingbeat/problem/lattice.hpp"

namespace wingbeat::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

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
    EXPECT_THAT(result.warnings, Contains(HasSubstr("unexplained")));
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

/// All terms of the dictionary at once, with each kind of filter.
TEST(Learned, ThePropagatorsTransposeIsExact) {
    for (const std::vector<Grid::Axis>& axes : grids) {
        const Problem problem = drifting_fields(axes);
        const Options options{.runs = 10};
        internal::Search search(problem, options);
        internal::Records records(search);
        search.keep_samples(2);
        internal::Training training(search, records);
        training.add(2);
        const internal::Layout layout(problem, records, training.members);
        const internal::Planes& planes = layout.planes;
        internal::Selection all{planes.rows(), internal::whole_dictionary(planes, 1), {}};
        all.terms.resize(planes.channels());
        for (std::size_t view = 0; view < all.dictionary.views.size(); ++view) {
            all.terms[view % planes.channels()].push_back(
                {view * 7 % all.dictionary.features.size(), view});
        }
        internal::Fit fit(layout, all, internal::trapezoidal_rule, 1e9, 1);
        fit.add(training.members);
        internal::Propagator propagator(layout, fit);
        const auto pattern = [&](std::size_t seed) {
            return arma::fmat(
                arma::normalise(layout.to_planes(random_vectors(planes.entries(), 1, seed))));
        };
        const auto path = propagator.path_along(pattern, records.shelf());
        using enum internal::Filter::Kind;
        const auto kind = planes.rows() == 1       ? channels
                          : planes.rows() % 2 == 0 ? rows
                                                   : rows_and_channels;
        internal::Filter filter(layout, kind, training.members[0]);
        filter.add(training.members);
        filter.set_floor(0.3);
        propagator.use(filter, path);
        const arma::fmat forward = propagator.propagate(path, pattern(100), false, 2);
        const arma::fmat back = propagator.propagate(path, forward, true, 1);
        EXPECT_NEAR(arma::dot(back, pattern(100)) / arma::dot(forward, forward), 1, 1e-3)
            << axes.back().length;
    }
}

TEST(Waves, AreOrthonormalOnShortAndLongAxes) {
    for (const std::vector<Grid::Axis>& axes :
         std::vector<std::vector<Grid::Axis>>{{{31, true}},
                                              {{700, false}},
                                              {{1009, true}},
                                              {{650, true}, {700, true}},
                                              {{13, false}, {6, true}, {10, true}}}) {
        std::size_t points = 1;
        std::ranges::for_each(axes, [&](const Grid::Axis& axis) { points *= axis.length; });
        const internal::Planes planes(internal::Lattice::completed({axes}, points));
        const internal::Waves waves(planes, false);
        const arma::fvec plane =
            arma::conv_to<arma::fvec>::from(random_vectors(planes.size(), 1, 1)) % planes.inside;
        const arma::fvec amplitudes = waves.forward(plane.memptr());
        arma::fvec again(planes.size());
        waves.back(amplitudes, again.memptr());
        EXPECT_NEAR(arma::norm(amplitudes) / arma::norm(plane), 1, 1e-4);
        EXPECT_LT(arma::norm(again - plane), 1e-4 * arma::norm(plane));
    }
}

TEST(Waves, ASphericalHarmonicIsAnEigenfunctionOfThePotential) {
    const internal::Planes planes(internal::Lattice::completed({{{32, false}, {64, true}}}, 2048));
    const double spacing = arma::datum::pi / 32;
    arma::fvec harmonic(planes.size());
    for (std::size_t entry = 0; entry < 2048; ++entry) { // Degree 3, order 2.
        const std::size_t row = entry / 64;
        const double colatitude = spacing * (static_cast<double>(row) + 0.5);
        harmonic[planes.place(entry)] =
            static_cast<float>(std::pow(std::sin(colatitude), 2) * std::cos(colatitude) *
                               std::cos(2 * spacing * static_cast<double>(entry % 64)));
    }
    arma::fvec potential(planes.size());
    internal::SphericalPotential(planes).solve(harmonic.memptr(), potential.memptr(), false);
    EXPECT_LT(arma::norm(static_cast<float>(3 * 4 * spacing * spacing) * potential - harmonic),
              0.02 * arma::norm(harmonic));
}

} // namespace
} // namespace wingbeat::test
