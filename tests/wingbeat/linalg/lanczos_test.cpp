#include "support.hpp"
#include "wingbeat/linalg/lanczos.hpp"

namespace wingbeat::test {
namespace {

constexpr internal::LanczosLimits until_converged{.tolerance = 1e-11, .max_restarts = 100};

internal::LanczosResult lanczos_on(const arma::mat& matrix, std::size_t count,
                                   internal::LanczosLimits limits = until_converged) {
    return internal::leading_eigenvectors(
        [&](const arma::mat& block) { return arma::mat(matrix * block); },
        arma::mat(matrix.n_rows, 0), count, limits);
}

TEST(Lanczos, FindsTheKnownEigenvectorsAtAnySizeAndScale) {
    for (const std::size_t size : {1, 2, 3, 28, 29, 31, 120}) {
        const arma::mat vectors = internal::with_fixed_signs(arma::orth(random_matrix(size, 1)));
        const arma::vec values = arma::reverse(arma::linspace(0.1, 1, size));
        const arma::mat matrix = vectors * arma::diagmat(values) * vectors.t();
        for (const double scale : {1e-290, 1e-200, 1e-100, 1.0, 1e100, 1e200, 1e300}) {
            for (std::size_t count = 1; count <= std::min<std::size_t>(size, 3); ++count) {
                const internal::LanczosResult found = lanczos_on(scale * matrix, count);
                EXPECT_TRUE(found.converged);
                EXPECT_NEAR(found.largest / scale, 1, 1e-12);
                EXPECT_LT(largest_difference(found.vectors, vectors.head_cols(count)), 1e-8)
                    << size << ' ' << scale << ' ' << count;
            }
        }
    }
}

TEST(Lanczos, AZeroOperatorGivesOrthonormalVectors) {
    for (const std::size_t size : {1, 50}) {
        const internal::LanczosResult found = lanczos_on(arma::mat(size, size), 1 + size / 50);
        EXPECT_EQ(found.largest, 0);
        EXPECT_LT(orthonormality_error(found.vectors), 1e-14);
    }
}

TEST(Lanczos, KeepsToALimitOfStepsAndSaysThatItHasNotConverged) {
    const arma::vec values = arma::linspace(0, 1, 100);
    std::size_t products = 0;
    const internal::LanczosResult found = internal::leading_eigenvectors(
        [&](const arma::mat& block) {
            ++products;
            return arma::mat(block.each_col() % values);
        },
        arma::mat(100, 0), 2, {.tolerance = 1e-11, .max_restarts = 0, .steps = 3});
    EXPECT_EQ(products, 3);
    EXPECT_FALSE(found.converged);
    EXPECT_TRUE(lanczos_on(arma::eye(1, 1), 1, {1e-11, 0, 3}).converged);
}

TEST(Lanczos, NamesAnOverflowAndTooManyVectors) {
    const arma::mat huge = 1e200 * arma::eye(4, 4);
    EXPECT_THAT([&] { lanczos_on(huge * huge, 1); }, fails_with<std::overflow_error>("overflowed"));
    EXPECT_THAT([&] { lanczos_on(huge, 5); }, fails_with("5 eigenvectors of 4 unknowns"));
    EXPECT_THAT([] { lanczos_on(arma::mat(), 1); }, fails_with("of 0 unknowns"));
}

} // namespace
} // namespace wingbeat::test
