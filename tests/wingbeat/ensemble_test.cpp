#include "support.hpp"

namespace wingbeat::test {
namespace {

TEST(Combinations, AreTheVectorsThemselvesByDefault) {
    const arma::mat vectors = random_vectors(7, 5, 1);
    const Combinations plain({vectors.head_cols(2), vectors.tail_cols(3)});
    EXPECT_EQ(largest_difference(plain.perturbations(), vectors), 0);
}

TEST(Combinations, HaveIndependentGaussianCoefficients) {
    const arma::mat unit = arma::eye(4, 4);
    const std::vector<arma::mat> sets{unit.head_cols(1), unit.tail_cols(3)};
    const arma::mat draws = 2 * Combinations(sets, {.members = 40'000}).perturbations();
    ASSERT_EQ(draws.n_cols, 20'000);
    EXPECT_NEAR(arma::accu(arma::square(draws)) / 80'000, 1, 1e-12);
    EXPECT_LT(largest_difference(draws * draws.t() / 20'000, unit), 0.04);
    EXPECT_NEAR(arma::accu(arma::pow(draws, 4)) / 80'000, 3, 0.1);
}

TEST(Combinations, FollowTheSeed) {
    const auto drawn = [](std::uint64_t seed) {
        return Combinations({arma::eye(5, 5)}, {.members = 4, .seed = seed}).perturbations();
    };
    EXPECT_EQ(largest_difference(drawn(1), drawn(1)), 0);
    EXPECT_GT(largest_difference(drawn(1), drawn(2)), 0.1);
}

TEST(Combinations, FitEachRegionToItsErrorWhateverItsSizeAndUnits) {
    const arma::vec error{2, 2, 2, 0.1, 5, 0};
    const arma::mat wide{{7, 7}, {7, -7}, {-7, 7}, {0, 0}, {0, 0}, {0, 0}};
    const arma::vec narrow{0, 0, 0, 1e-6, 0, arma::datum::nan};
    const arma::vec expected{2, 2, 2, 0.1, 0, 0};
    EXPECT_LT(largest_difference(Combinations({wide, narrow}, {.error = error}).spread(), expected),
              1e-14);
    const Combinations drawn({wide, narrow}, {.members = 20'000, .error = error});
    EXPECT_LT(largest_difference(drawn.spread() / (expected + 1e-9), arma::sign(expected)), 0.03);
}

TEST(Combinations, NoOtherFactorBringsTheDrawnSpreadCloserToTheError) {
    const arma::vec error = 0.5 + random_vectors(30, 1, 1, Distribution::uniform);
    const Combinations drawn({random_vectors(30, 2, 2), random_vectors(30, 3, 3)},
                             {.members = 6, .error = error});
    const arma::vec ratio = arma::sqrt(arma::mean(arma::square(drawn.perturbations()), 1)) / error;
    EXPECT_NEAR(arma::as_scalar(arma::solve(ratio, arma::ones(30))), 1, 1e-12);
}

TEST(Combinations, NameWhatIsWrong) {
    const auto with = [](const std::vector<arma::mat>& sets, const Sampling& sampling) {
        return [=] { return Combinations(sets, sampling); };
    };
    const arma::vec first{1, 0};
    EXPECT_THAT(with({}, {}), fails_with("at least one set"));
    EXPECT_THAT(with({first, arma::mat(2, 0)}, {}), fails_with("set 2 holds no vector"));
    EXPECT_THAT(with({first, arma::vec(3)}, {}), fails_with("set 2 have 3 values"));
    EXPECT_THAT(with({first}, {.members = 3}), fails_with("cannot be 3"));
    EXPECT_THAT(with({first}, {.error = {1, 1, 1}}), fails_with("3 errors"));
    EXPECT_THAT(with({first}, {.error = {1, -1}}), fails_with("-1 at index 1"));
    EXPECT_THAT(with({first}, {.error = {0, 1}}), fails_with("set 1 cannot be scaled"));
}

TEST(Ensemble, Float32MembersStayWithinBoundsThatFloat32CannotHold) {
    const Bounds bounds{{0.7, 0.7}, {1.1, 1.1}};
    const arma::vec state{0.75, 1.05};
    const arma::fmat rounded =
        arma::conv_to<arma::fmat>::from(centred_ensemble(state, arma::vec{1, 1}, bounds, {true}));
    EXPECT_EQ(rounded.min(), std::nextafter(0.7F, 1.0F));
    EXPECT_EQ(rounded.max(), std::nextafter(1.1F, 1.0F));
    EXPECT_EQ(centred_ensemble(state, arma::vec{1, 1}, bounds, {true, false}).max(), 1.1);
    const auto pinned = [] { centred_ensemble({1}, arma::vec{1}, {{0.1}, {0.1}}, {true}); };
    EXPECT_THAT(pinned, fails_with("no float32"));
}

} // namespace
} // namespace wingbeat::test
