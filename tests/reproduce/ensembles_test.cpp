#include "beyond/ensembles/scores.hpp"
#include "beyond/ensembles/twin.hpp"
#include "wingbeat/start.hpp"

#include <gtest/gtest.h>
#include <numbers>

namespace wingbeat::reproduce {
namespace {

TEST(Crps, OfOneMemberIsTheAbsoluteError) { EXPECT_DOUBLE_EQ(crps(arma::vec{1, -2}, {0, 1}), 2); }

TEST(Crps, IsTheIntegralOfTheSquaredDistanceToAStep) {
    // F is 1/3 on (0, 1) and 2/3 on (1, 4).
    const arma::mat members = arma::rowvec{4, 0, 1};
    EXPECT_DOUBLE_EQ(crps(members, {2}), 1.0 / 9 + 4.0 / 9 + 2.0 / 9);
    EXPECT_DOUBLE_EQ(crps(members, {6}), 1.0 / 9 + 3 * 4.0 / 9 + 2);
}

TEST(Crps, OfManyGaussianMembersHasItsClosedForm) {
    const double sigma = 2;
    const arma::mat members = sigma * random_vectors(200'000, 1, 1).t();
    for (const double z : {0.0, 0.7, -3.0}) {
        const double expected = sigma * (z * std::erf(z / std::numbers::sqrt2) +
                                         2 * arma::normpdf(z) - std::numbers::inv_sqrtpi);
        EXPECT_NEAR(crps(members, {sigma * z}), expected, 0.01);
    }
}

TEST(Scores, OfMembersDrawnLikeTheTruthHaveTheirClosedForms) {
    const Scores scores = scores_of(random_vectors(40'000, 10, 1), random_vectors(40'000, 1, 2));
    EXPECT_NEAR(scores.crps, 1.1 * std::numbers::inv_sqrtpi, 0.01);
    EXPECT_NEAR(scores.variance, 0.9, 0.01);
    EXPECT_NEAR(scores.squared_error, 1.1, 0.03);
}

TEST(Scores, TheSpanOfAPairIsOneDirection) {
    const arma::mat pair{{6, 4}, {5, 5}, {5, 5}};
    EXPECT_NEAR(scores_of(pair, {8, 9, 5}).spanned, 9.0 / 25, 1e-14);
}

TEST(Scores, ARandomSpanHoldsItsShareOfTheDimensions) {
    double sum = 0;
    for (std::uint64_t seed = 0; seed < 1000; ++seed) {
        const arma::mat draws = random_vectors(40, 11, seed);
        sum += scores_of(draws.head_cols(10), draws.col(10)).spanned;
    }
    EXPECT_NEAR(sum / 1000, 9.0 / 40, 0.01);
}

TEST(Scores, ARatioByCaseHasTheErrorOfARatioOfMeans) {
    const Estimate ratio = mean_of(ratio_by_case({1, 1}, {1, 3}));
    EXPECT_DOUBLE_EQ(ratio.value, 0.5);
    EXPECT_DOUBLE_EQ(ratio.standard_error, 0.25);
    const Estimate root = mean_of(ratio_by_case({1, 1}, {1, 3}, 0.5));
    EXPECT_DOUBLE_EQ(root.value, std::sqrt(0.5));
    EXPECT_DOUBLE_EQ(root.standard_error, 0.25 / (2 * std::sqrt(0.5)));
}

TEST(Scores, TuningFindsTheMinimumBetweenTheFactorsTried) {
    EXPECT_NEAR(place_of_minimum(arma::square(arma::regspace(0, 5) - 2.3)), 2.3, 1e-12);
    EXPECT_EQ(place_of_minimum({3, 2, 1}), 2);
    EXPECT_EQ(place_of_minimum({3, 2, arma::datum::inf}), 1);
}

TEST(Filter, OneUpdateIsKalmans) {
    // The prior has the covariance {{4, 2}, {2, 2}}, so the gain is (4, 2) / (4 + 1).
    arma::mat members = arma::mat{{2, 0}, {1, 1}} * random_vectors(2, 100'000, 1);
    assimilate(members, {10, 0}, {{0, 1}}, 1, internal::RandomStream(2));
    const arma::vec mean = mean_member(members);
    EXPECT_NEAR(mean(1) / mean(0), 0.5, 0.01);
    EXPECT_TRUE(arma::approx_equal(arma::cov(members.t()), arma::mat{{0.8, 0.4}, {0.4, 1.2}},
                                   "absdiff", 0.02));
}

arma::rowvec rms_by_cycle(const arma::mat& values) {
    return arma::sqrt(arma::mean(arma::square(values), 0));
}

// Sakov and Oke (2008), table 1, as DAPPER lists it.
TEST(Filter, ReachesItsPublishedErrorOnLorenz96) {
    Twin twin = lorenz_twin();
    twin.cycles = 8000;
    const Analyses analyses = run_filter(twin, 0);
    EXPECT_NEAR(arma::mean(rms_by_cycle(analyses.mean - analyses.truth).tail(7800)), 0.22, 0.01);
}

TEST(Filter, KnowsItsOwnErrorOnShallowWater) {
    const Twin twin = water_twin();
    arma::rowvec error(twin.cycles);
    arma::rowvec estimate(twin.cycles);
    for (std::uint64_t seed = 0; seed < 4; ++seed) {
        const Analyses analyses = run_filter(twin, seed);
        error += rms_by_cycle(analyses.mean - analyses.truth);
        estimate += rms_by_cycle(analyses.error);
    }
    EXPECT_LT(error.back(), 0.7 * error.front());
    EXPECT_NEAR(estimate.back() / error.back(), 1, 0.2);
}

} // namespace
} // namespace wingbeat::reproduce
