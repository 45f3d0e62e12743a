#include "support.hpp"
#include "wingbeat/linalg/basis.hpp"

namespace wingbeat::test {
namespace {

arma::mat columns_of(const internal::Basis& basis) {
    arma::mat columns;
    basis.copy_columns(0, basis.size(), columns);
    return columns;
}

/// Checks Q^T Q = I and block = Q C, each column at its own scale. Returns the vectors added.
std::size_t extend_and_check(internal::Basis& basis, const arma::mat& block) {
    const std::size_t before = basis.size();
    arma::mat work = block;
    const arma::mat coefficients = basis.extend(work);
    const arma::mat q = columns_of(basis);
    EXPECT_LT(orthonormality_error(q), 1e-13);
    for (arma::uword j = 0; j < block.n_cols; ++j) {
        EXPECT_LE(largest_difference(q * coefficients.col(j), block.col(j)),
                  2e-12 * arma::norm(block.col(j)));
    }
    for (std::size_t j = before; j < basis.size(); ++j) {
        EXPECT_EQ(largest_difference(work.col(j - before), q.col(j)), 0);
    }
    return basis.size() - before;
}

TEST(Basis, ExtendingIsAQrFactorisationForAnyShapeOfPanelAndTile) {
    for (const std::size_t rows : {70, 512, 513, 1500}) {
        internal::Basis basis(internal::Space(rows), 66);
        for (std::size_t width = 1; width <= 11; ++width) {
            EXPECT_EQ(extend_and_check(basis, random_vectors(rows, width, width)), width);
        }
    }
}

TEST(Basis, AgreesWithLapacksQrUpToSigns) {
    arma::mat block = random_vectors(200, 12, 1);
    arma::mat q;
    arma::mat r;
    ASSERT_TRUE(arma::qr_econ(q, r, block));
    const arma::mat signs = arma::diagmat(arma::sign(r.diag()));
    internal::Basis basis(internal::Space(200), 12);
    EXPECT_LT(largest_difference(basis.extend(block), signs * r), 1e-13);
    EXPECT_LT(largest_difference(columns_of(basis), q * signs), 1e-14);
}

TEST(Basis, KeepsWhatIsBarelyNewAndDropsWhatIsNot) {
    const arma::mat old = random_vectors(300, 6, 1);
    for (const double share : {1e-3, 1e-7, 1e-10, 1e-14, 0.0}) {
        internal::Basis basis(internal::Space(300), 12);
        extend_and_check(basis, old);
        const arma::mat block = old * random_vectors(6, 4, 2) + share * random_vectors(300, 4, 3);
        EXPECT_EQ(extend_and_check(basis, block), share > 1e-12 ? 4 : 0) << share;
    }
}

TEST(Basis, DropsZeroAndRepeatedColumnsWithinABlock) {
    arma::mat block = random_vectors(40, 5, 1);
    block.col(0).zeros();
    block.col(3) = block.col(1) - 2 * block.col(2);
    internal::Basis basis(internal::Space(40), 5);
    EXPECT_EQ(extend_and_check(basis, block), 3);
}

TEST(Basis, TakesColumnsOfAnyScaleTogether) {
    arma::mat block = random_vectors(100, 6, 1);
    block.each_row() %= arma::rowvec{1e200, 1, 1e-200, 1e300, 1e-300, 1e100};
    internal::Basis basis(internal::Space(100), 12);
    EXPECT_EQ(extend_and_check(basis, block), 6);
    EXPECT_EQ(extend_and_check(basis, arma::flipud(block)), 6);
}

TEST(Basis, RefusesNanAndInfinityAndStaysAsItWas) {
    internal::Basis basis(internal::Space(10), 4);
    extend_and_check(basis, random_vectors(10, 1, 1));
    for (const double bad : {arma::datum::nan, arma::datum::inf}) {
        arma::mat block = random_vectors(10, 2, 2);
        block(3, 1) = bad;
        EXPECT_THAT([&] { basis.extend(block); }, fails_with<std::overflow_error>("overflowed"));
    }
    EXPECT_EQ(extend_and_check(basis, random_vectors(10, 3, 3)), 3);
}

TEST(Basis, StaysOrthonormalWhereEachBlockInheritsTheErrorOfOlderOnes) {
    // Each block leans on the one just before those that the cheap first pass removes, so without a
    // second full pass the error would grow `lean`-fold every third step.
    for (const std::size_t width : {1, 2, 6}) {
        for (const double lean : {0.5, 2.0, 4.0}) {
            internal::Basis basis(internal::Space(600), 60 * width);
            basis.fill_to(4 * width, internal::RandomStream(1));
            while (basis.size() < basis.capacity()) {
                arma::mat older;
                arma::mat oldest;
                basis.copy_columns(basis.size() - 3 * width, width, older);
                basis.copy_columns(0, width, oldest);
                arma::mat block = lean * (older + 0.3 * oldest) +
                                  arma::normalise(random_vectors(600, width, basis.size()));
                basis.extend(block);
            }
            EXPECT_LT(orthonormality_error(columns_of(basis)), 1e-12) << width << ' ' << lean;
        }
    }
}

TEST(Basis, NeverOutgrowsItsSpaceOrItsCapacity) {
    for (const std::size_t rows : {1, 2, 3}) {
        internal::Basis basis(internal::Space(rows), 10);
        EXPECT_EQ(extend_and_check(basis, random_vectors(rows, 5, 1)), rows);
        EXPECT_EQ(extend_and_check(basis, random_vectors(rows, 1, 2)), 0);
    }
    internal::Basis basis(internal::Space(10), 4);
    basis.fill_to(7, internal::RandomStream(1));
    EXPECT_EQ(basis.size(), 4);
    EXPECT_LT(orthonormality_error(columns_of(basis)), 1e-14);
    arma::mat more = random_vectors(10, 1, 1);
    EXPECT_THAT([&] { basis.extend(more); }, fails_with<std::logic_error>("capacity"));
}

TEST(Basis, EmptyMatricesGiveEmptyOrZeroResults) {
    internal::Basis basis(internal::Space(5), 2);
    arma::mat zero(5, 2);
    EXPECT_EQ(arma::size(basis.extend(zero)), arma::size(0, 2));
    EXPECT_EQ(arma::size(basis.project(zero)), arma::size(0, 2));
    EXPECT_EQ(largest_difference(basis.combine(arma::mat(0, 2)), zero), 0);
    basis.fill_to(2, internal::RandomStream(1));
    arma::mat none(5, 0);
    EXPECT_EQ(arma::size(basis.extend(none)), arma::size(2, 0));
    EXPECT_EQ(arma::size(basis.project(none)), arma::size(2, 0));
    EXPECT_EQ(arma::size(basis.combine(arma::mat(2, 0))), arma::size(5, 0));
    basis.rotate(arma::mat(2, 0));
    EXPECT_EQ(basis.size(), 0);
}

TEST(Basis, ProductsEqualTheDenseOnesAndHaveTheSameBitsOnDisk) {
    const arma::mat block = random_vectors(1100, 7, 1);
    const arma::mat rotation = arma::orth(random_vectors(37, 9, 2));
    std::vector<arma::mat> rotated;
    for (const std::filesystem::path& directory :
         {std::filesystem::path(), std::filesystem::temp_directory_path()}) {
        internal::Basis basis(internal::Space(1100), 40, directory);
        basis.fill_to(37, internal::RandomStream(1));
        const arma::mat q = columns_of(basis);
        EXPECT_LT(largest_difference(basis.project(block), q.t() * block), 1e-13);
        EXPECT_LT(largest_difference(basis.combine(rotation.head_rows(20)),
                                     q.head_cols(20) * rotation.head_rows(20)),
                  1e-15);
        arma::mat outside = block;
        basis.subtract(outside, basis.project(block), outside);
        EXPECT_LT(largest_difference(outside, block - q * (q.t() * block)), 1e-14);
        basis.rotate(rotation);
        rotated.push_back(columns_of(basis));
        EXPECT_LT(largest_difference(rotated.back(), q * rotation), 1e-15);
    }
    EXPECT_EQ(largest_difference(rotated[0], rotated[1]), 0);
}

TEST(PanelKernels, EveryInstructionSetGivesTheDenseProducts) {
    constexpr std::size_t rows = 3 * internal::panel_row_unit;
    for (const internal::Isa isa : internal::all_isas) {
        for (std::size_t width = 1; width <= 22 && internal::cpu_supports(isa); ++width) {
            const auto kernels = internal::kernels_for<internal::PanelKernels>(isa);
            arma::mat a = random_vectors(rows, 5 * width - 2, 1);
            arma::mat b = random_vectors(rows, width, 2);
            arma::mat c = random_vectors(a.n_cols, width, 3);
            const internal::Panel left{a.memptr(), rows, rows, a.n_cols};
            const internal::Panel right{b.memptr(), rows, rows, width};
            const arma::mat sums = c + a.t() * b;
            kernels.add_inner_products(left, right, c.memptr(), c.n_rows);
            EXPECT_LT(largest_difference(c, sums), 1e-13) << name_of(isa) << ' ' << width;
            const arma::mat rest = b - a * c;
            kernels.subtract_product(left, c.memptr(), c.n_rows, right);
            EXPECT_LT(largest_difference(b, rest), 1e-12) << name_of(isa) << ' ' << width;
        }
    }
}

} // namespace
} // namespace wingbeat::test
