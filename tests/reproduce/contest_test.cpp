#include "common/lanczos.hpp"
#include "common/rivals.hpp"

#include <gmock/gmock.h>

namespace wingbeat::reproduce {
namespace {

TEST(AdjointLanczos, FindsTheLeadingSingularVectorInTheEnergyNorm) {
    const Testbed testbed = water_testbed({.states = 2}, models::Setup::physical,
                                          {.drops = {{.x = 1, .y = 2}}, .span = 10, .side = 9});
    Problem problem = testbed.problem_with_adjoint(0);
    problem.amplitude = 1e-3;
    IncrementOperator evolve(problem);
    const double best = leading_singular_vectors(evolved_increment_matrix(evolve), 1).values(0);
    EXPECT_NEAR(growth_of(problem, AdjointLanczos(problem, 0).converged_vector()), best, 1e-4);
}

TEST(Rivals, OneArnoldiRunServesEveryBudget) {
    const Problem problem = lorenz_testbed({.states = 2}).problem(0);
    const arma::mat start = random_vectors(50, 4, 0);
    const Growths growths = bap("bap", problem, {5, 10, 22}, start, {4});
    EXPECT_FALSE(growths.contains({"bap", 5, 4}));
    IncrementOperator evolve(problem);
    for (const std::size_t iterations : {2, 5}) {
        const arma::vec alone = block_arnoldi(evolve, start, iterations).leading(1).vectors;
        EXPECT_NEAR(growths.at({"bap", 4 * iterations + 2, 4}), growth_of(problem, alone), 1e-9);
    }
}

/// With a best log growth of 1, and the same shares in each state.
Table contest_of(const Growths& shares) {
    const Settings settings{.states = 2, .threads = 1};
    Table table = contest_table(settings, "the best");
    add_shares(table, "test", 1, settings, [&](std::size_t) {
        Round round{std::exp(1.0), shares};
        for (auto& [entry, value] : round.growths) {
            value = std::exp(value);
        }
        return round;
    });
    return table;
}

TEST(Contest, ShowsTheBestBlockOfEachBudget) {
    const Table table = contest_of(
        {{{"bap", 8, 1}, 0.5}, {{"bap", 8, 2}, 0.4}, {{"bap", 9, 1}, 0.6}, {{"bap", 9, 2}, 0.7}});
    EXPECT_THAT(table.numbers("best_block"), testing::ElementsAre(1, 2));
    EXPECT_THAT(table.numbers("share"), testing::ElementsAre(0.5, 0.7));
}

TEST(Contest, AutoMissesItsGoalBehindARivalOrBelowASmallerBudget) {
    const auto met = [](double earlier, double now, double local, double arnoldi) {
        const Table table = contest_of({{{"auto", 8}, earlier},
                                        {{"auto", 16}, now},
                                        {{"local", 16}, local},
                                        {{"arnoldi", 16}, arnoldi}});
        return table.where({{"method", "auto"}, {"runs", "16"}}).rows.at(0).text("met");
    };
    EXPECT_EQ(met(0.5, 0.5, 0.59, 0.59), "yes");
    EXPECT_EQ(met(0.5, 0.5, 0.61, 0), "no");
    EXPECT_EQ(met(0.5, 0.5, 0, 0.61), "no");
    EXPECT_EQ(met(0.52, 0.5, 0, 0), "no");
}

} // namespace
} // namespace wingbeat::reproduce
