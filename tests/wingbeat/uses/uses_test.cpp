// Members and sensitivities, from every source of a transpose.
#include "rings.hpp"

namespace wingbeat::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

double cosine(const arma::vec& left, const arma::vec& right) {
    return arma::dot(arma::normalise(left), arma::normalise(right));
}

/// The root mean square distance of each row's sorted values from the normal quantiles for ten.
double off_quantiles(const arma::mat& values, const arma::vec& spread) {
    const arma::rowvec upper{0.12566, 0.38532, 0.67449, 1.03643, 1.64485};
    arma::mat sorted = arma::sort(values.each_col() / spread, "ascend", 1);
    sorted.each_row() -= arma::join_rows(-arma::reverse(upper), upper);
    return std::sqrt(arma::mean(arma::square(sorted.as_col())));
}

class EverySource : public testing::TestWithParam<Method> {
  protected:
    static constexpr std::size_t size = 64;
    const Problem ring = lorenz_ring(size, 30, 1e-3);
    const arma::mat jacobian = jacobian_of(ring);

    [[nodiscard]] Problem problem() const {
        Problem made = GetParam() == Method::adjoint    ? ring
                       : GetParam() == Method::stand_in ? with_stand_in(ring, 0.05)
                                                        : without_adjoint(ring);
        made.norm.weights = 0.5 + random_vectors(size, 1, 1, Distribution::uniform);
        return made;
    }

    static Options options(std::size_t runs) {
        return {.method = GetParam(), .runs = GetParam() == Method::full ? size + 5 : runs};
    }
};

TEST_P(EverySource, GivesTheGradientAndTheWorstPerturbation) {
    arma::vec weights(size);
    weights.subvec(10, 14).fill(0.2);
    const Problem given = problem();
    const Sensitivity found = sensitivity(given, weights, options(40));
    const arma::vec truth = jacobian.t() * weights;
    EXPECT_LT(arma::norm(found.gradient - truth), 0.1 * arma::norm(truth));
    const arma::vec scales = arma::sqrt(given.norm.weights);
    EXPECT_NEAR(arma::norm(scales % found.worst), given.amplitude, 1e-12);
    EXPECT_NEAR(found.measured / (given.amplitude * arma::norm(truth / scales)), 1, 0.01);
    EXPECT_NEAR(found.value, arma::dot(weights, given.model(given.state)), 1e-12);
    EXPECT_NEAR(found.value + found.opposite,
                arma::dot(weights, given.model(given.state - found.worst)), 1e-12);
    EXPECT_NEAR(found.predicted / found.measured, 1, 0.1);
    EXPECT_LE(found.search.model_runs, options(40).runs);
    EXPECT_THAT(found.search.warnings, IsEmpty());
}

TEST_P(EverySource, ChoosesCentredMembersNearTheQuantiles) {
    Problem given = problem();
    given.amplitude = 0;
    given.norm.error = 1e-3 * (1 + random_vectors(size, 1, 2, Distribution::uniform));
    const ChosenMembers chosen = choose_members(given, {}, 10, options(100));
    const arma::mat offsets = chosen.members.each_col() - given.state;
    EXPECT_LT(arma::abs(arma::mean(offsets, 1)).max(), 1e-14);
    const arma::vec spread = arma::sqrt(arma::square(jacobian) * arma::square(given.norm.error));
    EXPECT_LT(arma::mean(arma::abs(chosen.spread / spread - 1)), 0.1);
    arma::mat drawn = random_vectors(size, 10, 3).each_col() % given.norm.error;
    drawn.each_col() -= arma::mean(drawn, 1);
    EXPECT_LT(off_quantiles(jacobian * offsets, spread),
              0.6 * off_quantiles(jacobian * drawn, spread));
    EXPECT_LT(off_quantiles(offsets, given.norm.error), off_quantiles(drawn, given.norm.error));
    EXPECT_LE(chosen.search.model_runs, options(100).runs);
    EXPECT_EQ(
        largest_difference(choose_members(given, {}, 10, options(100)).members, chosen.members), 0);
}

INSTANTIATE_TEST_SUITE_P(, EverySource,
                         testing::Values(Method::full, Method::local, Method::learned,
                                         Method::adjoint, Method::stand_in, Method::automatic),
                         [](const auto& test) {
                             std::string name(name_of(test.param));
                             std::erase(name, '-');
                             return name;
                         });

TEST(Members, FromTheUsersOwnTakeOneForecastEachAndKeepTheirSpan) {
    const arma::mat matrix = random_matrix(50, 1);
    Problem problem = linear_problem(matrix);
    const arma::mat deviations = arma::orth(random_vectors(50, 3, 2)) * random_vectors(3, 20, 3);
    const Prior prior{.members = 7 + deviations};
    const ChosenMembers chosen = choose_members(problem, prior, 6);
    EXPECT_EQ(chosen.search.model_runs, 21);
    EXPECT_LT(largest_difference(chosen.spread, arma::stddev(matrix * deviations, 0, 1)), 1e-12);
    EXPECT_EQ(arma::rank(arma::join_rows(chosen.members, deviations), 1e-9), 3);

    problem.norm.error = arma::linspace(0, 2, 50);
    const arma::mat scaled = choose_members(problem, prior, 20).members;
    EXPECT_TRUE(scaled.row(0).is_zero());
    EXPECT_LT(largest_difference(arma::stddev(scaled, 1, 1), problem.norm.error), 0.3);
}

TEST(Members, KeepTheBoundsAndStayCentred) {
    Problem problem = linear_problem(random_matrix(30, 4));
    problem.state = arma::linspace(0, 3, 30);
    problem.bounds.lower = arma::zeros(30);
    problem.norm.error = arma::ones(30);
    for (const Prior& prior : {Prior{}, Prior{.members = random_vectors(30, 12, 5)}}) {
        const arma::mat members = choose_members(problem, prior, 5, {.runs = 40}).members;
        EXPECT_GE(members.min(), 0);
        EXPECT_LT(largest_difference(arma::mean(members, 1), problem.state), 1e-14);
        EXPECT_GT(arma::stddev(members.row(29)), 0.5);
    }
}

/// The model takes differences, so the spread at the end shows the correlation at the start.
TEST(Members, HaveTheCorrelationOfTheirLengthOnAGridOrAtGivenPositions) {
    constexpr std::size_t size = 120;
    const arma::mat same = arma::eye(size, size);
    for (const int lag : {2, 5, 15}) {
        Problem problem = linear_problem(same - arma::shift(same, lag));
        problem.grid = {{{size, true}}};
        problem.norm.error = arma::ones(size);
        const arma::vec angles = arma::regspace(0, size - 1) * 2 * arma::datum::pi / size;
        const arma::mat circle = size / (2 * arma::datum::pi) *
                                 arma::join_rows(arma::cos(angles), arma::sin(angles), 0 * angles);
        for (const arma::mat& positions : {arma::mat(), circle}) {
            const arma::vec spread =
                choose_members(problem, {.correlation = 5, .positions = positions}, 4,
                               {.method = Method::full})
                    .spread;
            EXPECT_LT(arma::abs(1 - arma::square(spread) / 2 - std::exp(-lag * lag / 50.0)).max(),
                      0.03);
        }
    }
}

TEST(Members, MisuseIsNamed) {
    Problem problem = linear_problem(arma::eye(8, 8));
    const auto refusal = [&](const Prior& prior, const Options& options = {}) {
        return [=] { choose_members(problem, prior, 4, options); };
    };
    EXPECT_THAT(refusal({}), fails_with("needs the analysis error"));
    EXPECT_THAT(refusal({arma::ones(8, 3) / 3}), fails_with("all equal"));
    EXPECT_THAT(refusal({arma::ones(7, 3)}), fails_with("7 values each"));
    EXPECT_THAT(refusal({random_vectors(8, 3, 0), 2}), fails_with("own correlations"));
    problem.norm.error = arma::ones(8);
    EXPECT_THAT(refusal({.correlation = 500}), fails_with("longer than the grid"));
    EXPECT_THAT(refusal({}, {.method = Method::arnoldi}), fails_with("no transpose"));
}

TEST(Sensitivity, IsInPlainUnitsThroughATransformAndZeroOutsideTheSource) {
    const arma::mat matrix = random_matrix(12, 6);
    Problem problem = linear_problem(matrix);
    problem.model = [model = problem.model](const arma::mat& x) { return arma::mat(9 + model(x)); };
    problem.state = 2 + random_vectors(12, 1, 7, Distribution::uniform);
    problem.amplitude = 1e-6;
    problem.norm = {.transform = [](const arma::mat& x) { return arma::mat(arma::log(x)); },
                    .inverse = [](const arma::mat& x) { return arma::mat(arma::exp(x)); },
                    .source = arma::join_cols(arma::zeros(3), arma::ones(9))};
    const arma::vec weights = random_vectors(12, 1, 8);
    EXPECT_LT(largest_difference(sensitivity(problem, weights).gradient,
                                 matrix.t() * weights % problem.norm.source),
              1e-4);
}

TEST(Sensitivity, SpareRunsClimbAtALargeAmplitude) {
    arma::vec weights(40);
    weights.head(4).fill(0.25);
    double gain = 0;
    for (std::uint64_t seed = 0; seed < 4; ++seed) {
        const Problem problem = lorenz_ring(40, 40, 4, seed);
        const Sensitivity plain = sensitivity(problem, weights, {.runs = 5});
        const Sensitivity climbed = sensitivity(problem, weights, {.runs = 30});
        EXPECT_GT(cosine(plain.worst, jacobian_of(problem).t() * weights), 0.999);
        EXPECT_GE(climbed.measured, plain.measured);
        EXPECT_LE(climbed.search.model_runs, 30);
        gain += climbed.measured / plain.measured / 4;
    }
    EXPECT_GT(gain, 1.03);
}

TEST(Sensitivity, SaysWhenItHasNoTransposeAndRefusesWhatIsNotMeasured) {
    Problem problem = linear_problem(random_matrix(300, 9));
    const arma::vec weights = random_vectors(300, 1, 10);
    EXPECT_THAT(sensitivity(problem, weights, {.runs = 16}).search.warnings,
                Contains(HasSubstr("no transpose")));
    problem.norm.weights = arma::linspace(0, 1, 300);
    EXPECT_THAT([&] { sensitivity(problem, weights); }, fails_with("index 0, which the norm"));
    EXPECT_THAT([&] { sensitivity(problem, 0 * weights); }, fails_with("all 0"));
}

} // namespace
} // namespace wingbeat::test
