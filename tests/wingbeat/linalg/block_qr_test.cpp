#include "support.hpp"
#include "wingbeat/linalg/block_qr.hpp"

namespace wingbeat::test {
namespace {

/// The long-vector half of Gram-Schmidt, with dense matrices.
struct DenseQr {
    DenseQr(arma::mat basis, const arma::mat& block, bool replicated = false)
        : q(std::move(basis)), w(block),
          qr(q.n_cols, arma::sqrt(arma::sum(arma::square(block))).t(), replicated) {}

    internal::BlockUpdate pass() {
        internal::BlockUpdate update = qr.next_update({0, q.t() * w, w.t() * w});
        w -= arma::mat(q * update.projection);
        for (arma::uword j = 0; j < w.n_cols; ++j) {
            for (arma::uword i = 0; i < j; ++i) {
                w.col(j) -= update.triangle(i, j) * w.col(i);
            }
            w.col(j) *= update.dropped[j] ? 0 : 1 / update.triangle(j, j);
        }
        return update;
    }

    /// The basis, then the columns that are kept.
    [[nodiscard]] arma::mat all() const {
        return arma::join_rows(q, w.cols(arma::conv_to<arma::uvec>::from(qr.kept())));
    }

    arma::mat q;
    arma::mat w;
    internal::BlockQr qr;
};

TEST(BlockQr, MatchesAWorkedExample) {
    DenseQr dense(arma::eye(3, 1), {{1, 2}, {3, 3}, {0, 4}});
    const internal::BlockUpdate update = dense.pass();
    EXPECT_EQ(largest_difference(update.triangle, {{3, 3}, {0, 4}}), 0);
    EXPECT_EQ(largest_difference(dense.qr.coefficients(), {{1, 2}, {3, 3}, {0, 4}}), 0);
    EXPECT_TRUE(update.clean);
    // The projection over the triangle is (1/3, 1/4).
    EXPECT_NEAR(update.inheritance, 1.0 / 9 + 1.0 / 12, 1e-15);
}

TEST(BlockQr, TheIdentityHoldsAfterEachPassAndCleanMeansOrthonormal) {
    const arma::mat q = arma::orth(random_vectors(60, 5, 1));
    for (const double digits : {0, 3, 6, 9, 11}) {
        const arma::mat block = arma::orth(random_vectors(60, 6, 2)) *
                                arma::diagmat(arma::logspace(0, -digits, 6)) *
                                arma::orth(random_vectors(6, 6, 3));
        for (const bool replicated : {false, true}) {
            DenseQr dense(q, block, replicated);
            bool clean = false;
            for (int pass = 0; pass < 4 && !clean; ++pass) {
                clean = dense.pass().clean;
                EXPECT_LT(largest_difference(dense.all() * dense.qr.coefficients(), block), 1e-14);
                EXPECT_FALSE(clean && pass == 0 && digits > 0);
            }
            ASSERT_TRUE(clean) << digits;
            EXPECT_LT(orthonormality_error(dense.all()), 1e-14) << digits;
            const arma::mat triangle = dense.qr.coefficients().tail_rows(6);
            EXPECT_TRUE(triangle.is_trimatu() && triangle.diag().min() > 0);
        }
    }
}

TEST(BlockQr, JudgesDependenceByEachColumnsOwnLength) {
    const arma::mat q = arma::orth(random_vectors(30, 2, 1));
    arma::mat block = random_vectors(30, 5, 2);
    block.col(0) = 1e20 * (q.col(0) + q.col(1));
    block.col(1) *= 1e-20;
    block.col(2).zeros();
    block.col(4) = 3 * block.col(3) + q.col(0);
    DenseQr dense(q, block);
    for (int pass = 0; pass < 4; ++pass) {
        dense.pass();
    }
    EXPECT_THAT(dense.qr.kept(), testing::ElementsAre(1, 3));
    EXPECT_LT(orthonormality_error(dense.all()), 1e-14);
}

TEST(BlockQr, TakesOneUnknownAndNoBasis) {
    DenseQr dense(arma::mat(1, 0), arma::rowvec{-2, 6});
    dense.pass();
    EXPECT_TRUE(dense.pass().clean);
    EXPECT_EQ(largest_difference(dense.qr.coefficients(), arma::rowvec{2, -6}), 0);
}

} // namespace
} // namespace wingbeat::test
