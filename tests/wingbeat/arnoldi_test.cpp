#include "support.hpp"
#include "wingbeat/support/random.hpp"

namespace wingbeat::test {
namespace {

Krylov krylov_of(const arma::mat& matrix, const arma::mat& start, std::size_t iterations) {
    IncrementOperator evolve(linear_problem(matrix));
    return block_arnoldi(evolve, start, iterations);
}

void expect_identities(const arma::mat& matrix, const Krylov& krylov) {
    const double scale = std::max(arma::norm(matrix, 2), 1e-300);
    const arma::mat q = krylov.basis();
    const arma::mat space = q.head_cols(krylov.dimension());
    EXPECT_LT(orthonormality_error(q), 1e-12);
    EXPECT_LT(largest_difference(matrix * space, q * krylov.hessenberg()) / scale, 1e-11);

    const std::size_t count = std::min<std::size_t>(3, krylov.dimension());
    const SingularVectors best = krylov.leading(count);
    EXPECT_LT(orthonormality_error(best.vectors), 1e-11);
    const arma::vec on_space = arma::svd(arma::mat(matrix * space));
    for (std::size_t k = 0; k < count; ++k) {
        EXPECT_NEAR(arma::norm(matrix * best.vectors.col(k)), best.values(k), 1e-10 * scale);
        EXPECT_NEAR(best.values(k), on_space(k), 1e-10 * scale);
    }
}

TEST(Arnoldi, EachVectorAchievesItsSingularValueAndTheRelationHolds) {
    const arma::mat matrix = random_matrix(60, 1);
    const Krylov krylov = krylov_of(matrix, random_vectors(60, 3, 2), 6);
    EXPECT_EQ(arma::size(krylov.hessenberg()), arma::size(21, 18));
    EXPECT_EQ(arma::size(krylov.hessenberg(Hessenberg::square)), arma::size(18, 18));
    expect_identities(matrix, krylov);
    const arma::mat q = krylov.basis().head_cols(18);
    EXPECT_NEAR(krylov.residual(), arma::norm(matrix * q - q * q.t() * matrix * q, 2), 1e-12);
}

TEST(Arnoldi, IdentitiesHoldOverRandomSizesRanksAndScales) {
    for (std::uint64_t seed = 0; seed < 300; ++seed) {
        const internal::RandomStream draw(seed);
        const std::size_t size = 1 + draw.bits(0) % 70;
        const std::size_t rank = seed % 2 == 0 ? size : 1 + draw.bits(1) % size;
        const std::size_t block = 1 + draw.bits(2) % 9;
        const std::size_t iterations = 1 + draw.bits(3) % 20;
        arma::mat left = random_vectors(size, rank, 3 * seed);
        left.each_row() %= arma::logspace<arma::rowvec>(0, seed % 3 == 0 ? -14 : 0, rank);
        const arma::mat matrix = std::pow(10, 100 * draw.uniform(4) - 50) * left *
                                 random_vectors(rank, size, 3 * seed + 1);
        SCOPED_TRACE(seed);
        const Krylov krylov =
            krylov_of(matrix, random_vectors(size, block, 3 * seed + 2), iterations);
        EXPECT_EQ(krylov.dimension(), std::min(size, block * iterations));
        expect_identities(matrix, krylov);
        if (krylov.dimension() == size) {
            EXPECT_NEAR(krylov.leading(1, Hessenberg::square).values(0) / arma::norm(matrix, 2), 1,
                        1e-10);
        }
    }
}

TEST(Arnoldi, FullDimensionAgreesWithTheDenseSvd) {
    const arma::mat matrix = random_matrix(30, 3);
    arma::mat left;
    arma::vec values;
    arma::mat right;
    ASSERT_TRUE(arma::svd(left, values, right, matrix));
    const SingularVectors found = krylov_of(matrix, random_vectors(30, 4, 1), 99).leading(5);
    EXPECT_LT(largest_difference(found.values, values.head(5)), 1e-12);
    EXPECT_LT(
        largest_difference(arma::abs(found.vectors.t() * right.head_cols(5)), arma::eye(5, 5)),
        1e-9);
}

TEST(Arnoldi, BasisStaysOrthonormalAtDimension1000) {
    const arma::mat near_identity = arma::eye(1100, 1100) + 0.05 * random_matrix(1100, 4);
    const arma::mat graded = arma::diagmat(arma::logspace(0, -12, 1100));
    for (const auto& [matrix, block] : {std::pair(near_identity, 20), std::pair(graded, 8)}) {
        const Krylov krylov = krylov_of(matrix, random_vectors(1100, block, 5), 1000 / block);
        EXPECT_EQ(krylov.dimension(), 1000);
        EXPECT_LT(orthonormality_error(krylov.basis()), 1e-12);
    }
}

TEST(Arnoldi, OneRunServesEveryShorterOne) {
    const arma::mat matrix = random_matrix(40, 6);
    const arma::mat start = random_vectors(40, 2, 7);
    const Krylov whole = krylov_of(matrix, start, 10);
    EXPECT_LT(largest_difference(whole.leading(2, Hessenberg::rectangular, 4).vectors,
                                 krylov_of(matrix, start, 4).leading(2).vectors),
              1e-12);
    EXPECT_THAT([&] { return whole.dimension(11); }, fails_with("11 iterations"));
}

TEST(Arnoldi, TheDiagonalOfEachRIsPositive) {
    const arma::mat start = random_vectors(40, 3, 8);
    const Krylov krylov = krylov_of(random_matrix(40, 8), start, 5);
    EXPECT_GT(krylov.hessenberg().diag(-3).min(), 0);
    EXPECT_LT(largest_difference(krylov.basis().col(0), arma::normalise(start.col(0))), 1e-15);
}

TEST(Arnoldi, EqualOrZeroStartVectorsAreReplaced) {
    const arma::mat matrix = random_matrix(20, 9);
    for (const double value : {0.0, 1.0, 1e-250, 1e250}) {
        const Krylov krylov = krylov_of(matrix, arma::mat(20, 3, arma::fill::value(value)), 3);
        EXPECT_EQ(krylov.dimension(), 9);
        expect_identities(matrix, krylov);
    }
}

TEST(Arnoldi, DegenerateModelsGiveTheirKnownGrowth) {
    const arma::vec u = arma::normalise(random_vectors(12, 1, 1));
    const arma::vec v = arma::normalise(random_vectors(12, 1, 2));
    const Options options{.block = 5, .iterations = 7};
    EXPECT_NEAR(perturb(linear_problem(arma::eye(12, 12)), options).growth(0), 1, 1e-14);
    EXPECT_NEAR(perturb(linear_problem(arma::mat(1, 1, arma::fill::value(-3)))).growth(0), 3,
                1e-14);

    const Result rank_one = perturb(linear_problem(4 * u * v.t()), options);
    EXPECT_NEAR(rank_one.growth(0), 4, 1e-12);
    EXPECT_NEAR(std::abs(arma::dot(rank_one.perturbations, v)), 0.5, 1e-12);
    EXPECT_EQ(rank_one.stop_reason, "full_space");
    EXPECT_EQ(rank_one.model_runs, 12 + 2);

    Problem constant = linear_problem(arma::eye(12, 12));
    constant.model = [](arma::mat states) { return arma::mat(states.fill(7)); };
    const Result still = perturb(constant, options);
    EXPECT_EQ(still.growth(0), 0);
    EXPECT_NEAR(arma::norm(still.perturbations), 0.5, 1e-14);
    EXPECT_THAT(still.warnings, testing::Contains(testing::HasSubstr("ignores its input")));
}

TEST(Bounds, Theorem1HoldsForEverySingularValueOfTheSquareH) {
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        // Nearly symmetric, with gaps in its spectrum, so that the bound is small enough to bite.
        const std::size_t size = 12 + seed;
        const arma::mat matrix =
            arma::diagmat(arma::logspace(0, -static_cast<double>(size) / 2, size)) +
            1e-4 * random_matrix(size, seed);
        const Krylov krylov = krylov_of(matrix, random_vectors(size, 1 + seed % 2, seed), 5);
        const double bound = theorem1_bound(matrix, krylov.basis().head_cols(krylov.dimension()));
        EXPECT_LT(bound, 0.1);
        for (const double value : arma::vec(arma::svd(krylov.hessenberg(Hessenberg::square)))) {
            EXPECT_LE(arma::abs(arma::svd(matrix) - value).min(), bound);
        }
    }
}

TEST(Bounds, Lemma1HoldsOnInvariantSubspacesOnly) {
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
        const std::size_t size = 3 + seed;
        const std::size_t part = 1 + seed / 2;
        const arma::mat triangle = arma::trimatu(random_matrix(size, seed)) * 0.3 +
                                   arma::diagmat(arma::linspace(1, 5, size));
        const arma::mat q = arma::orth(random_matrix(size, seed + 50));
        const arma::mat matrix = q * triangle * q.t();
        const double coupling = arma::norm(triangle.submat(0, part, part - 1, size - 1), "fro");
        EXPECT_GE(lemma1_bound(matrix, q.head_cols(part)), coupling);
        EXPECT_NEAR(departure_from_normality(matrix), arma::norm(arma::trimatu(triangle, 1), "fro"),
                    1e-9);
        EXPECT_THAT([&] { return lemma1_bound(matrix, q.tail_cols(part)); },
                    fails_with("invariant subspace"));
    }
}

TEST(Bounds, MatchAWorkedExample) {
    const arma::mat shear{{1, 2}, {0, 1}};
    EXPECT_NEAR(theorem1_bound(shear, arma::eye(2, 1)), std::sqrt(2), 1e-14);
    EXPECT_NEAR(lemma1_bound(shear, arma::eye(2, 1)), 2, 1e-14);
    EXPECT_NEAR(non_normality_ratio(shear), 4 / (1 + std::sqrt(2)), 1e-14);
}

TEST(LeadingSingularVectors, AgreeWithLapackOnCloseAndRepeatedValues) {
    arma::vec values = arma::linspace(0.99, 0.1, 300);
    values.head(4) = arma::vec{1.0001, 1.0001, 1.00005, 1};
    const arma::mat matrix = arma::orth(random_matrix(300, 1)) * arma::diagmat(values) *
                             arma::orth(random_matrix(300, 2));
    const SingularVectors found = leading_singular_vectors(matrix, 3);
    EXPECT_LT(largest_difference(found.values, values.head(3)), 1e-12);
    EXPECT_LT(largest_difference(matrix.t() * matrix * found.vectors,
                                 found.vectors * arma::diagmat(arma::square(found.values))),
              1e-9);
    EXPECT_THAT(
        [] {
            return leading_singular_vectors(arma::mat{{1, arma::datum::inf}}, 1);
        },
        fails_with("NaN or Inf"));
}

} // namespace
} // namespace wingbeat::test
