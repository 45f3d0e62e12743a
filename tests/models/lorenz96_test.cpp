#include "models/lorenz96/lorenz96.hpp"
#include "support.hpp"

namespace wingbeat::test {
namespace {

arma::vec on_attractor(std::size_t size) {
    arma::vec state = models::Lorenz96{}.initial_state(size, 1);
    models::Lorenz96{}.advance_plainly(state, 1500);
    return state;
}

TEST(Lorenz96, EveryKernelMatchesThePlainOne) {
    const models::Lorenz96 lorenz{.forcing = 6.5};
    for (const internal::Isa isa : internal::all_isas) {
        for (const std::size_t size :
             {4, 5, 7, 8, 9, 16, 17, 50, 192, 193, 997, 1024, 5003, 20'000, 32'771}) {
            for (const std::size_t members : {1, 3, 8, 13}) {
                if (!internal::cpu_supports(isa)) {
                    continue;
                }
                arma::mat states = 3 * random_vectors(size, members, size);
                const arma::mat tuned = lorenz.model(21, 1, isa)(states);
                EXPECT_EQ(largest_difference(tuned, lorenz.model(21, 3, isa)(states)), 0);
                states.each_col([&](arma::vec& state) { lorenz.advance_plainly(state, 21); });
                EXPECT_LT(largest_difference(tuned, states), 1e-12) << name_of(isa) << ' ' << size;
            }
        }
    }
}

// A lone member takes another way through the kernel than a full block, and a long ring a third.
TEST(Lorenz96, AForecastHasTheSameBitsInAnyLayout) {
    const arma::vec state = on_attractor(1000);
    for (const internal::Isa isa : internal::all_isas) {
        if (internal::cpu_supports(isa)) {
            const Model model = models::Lorenz96{}.model(70, 1, isa);
            for (const arma::SizeMat copies : {arma::size(1, 8), arma::size(67, 1)}) {
                EXPECT_EQ(
                    largest_difference(model(arma::repmat(state, copies.n_rows, copies.n_cols)),
                                       arma::repmat(model(state), copies.n_rows, copies.n_cols)),
                    0);
            }
        }
    }
}

TEST(Lorenz96, ConvergesAtFourthOrder) {
    const arma::vec state = on_attractor(40);
    const auto after = [&](std::size_t steps) {
        return models::Lorenz96{.dt = 0.4 / static_cast<double>(steps)}.model(steps)(state);
    };
    EXPECT_NEAR(std::log2(arma::norm(after(80) - after(160)) / arma::norm(after(160) - after(320))),
                4, 0.1);
}

// K = 40 and F = 8 are known to have 13 positive exponents. The divergence is -K everywhere.
TEST(Lorenz96, HasItsKnownLyapunovSpectrum) {
    constexpr std::size_t cycles = 10'000;
    constexpr double step = 1e-7;
    const Model model = models::Lorenz96{}.model(20);
    arma::vec state = on_attractor(40);
    arma::mat q = arma::eye(40, 40);
    arma::mat r;
    arma::vec exponents(40);
    for (std::size_t cycle = 0; cycle < cycles; ++cycle) {
        const arma::mat moved = model((step * q).eval().each_col() + state);
        models::Lorenz96{}.advance_plainly(state, 20);
        ASSERT_TRUE(arma::qr(q, r, arma::mat((moved.each_col() - state) / step)));
        exponents += arma::log(arma::abs(r.diag())) / (0.2 * cycles);
    }
    EXPECT_NEAR(arma::accu(exponents), -40, 0.01);
    EXPECT_NEAR(exponents(0), 1.7, 0.1);
    EXPECT_GT(exponents(12), 0.01);
    EXPECT_NEAR(exponents(13), 0, 0.01); // Along the flow.
    EXPECT_LT(exponents(14), -0.01);
}

TEST(Lorenz96, NeedsMoreThanThreeVariables) {
    EXPECT_THAT([] { models::Lorenz96{}.model(1)(arma::mat(3, 1)); }, fails_with("more than 3"));
}

} // namespace
} // namespace wingbeat::test
