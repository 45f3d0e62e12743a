#include "models/shallow_water/shallow_water.hpp"
#include "support.hpp"

#include <numbers>

namespace wingbeat::test {
namespace {

using models::ShallowWater;

/// The gravest standing wave along x, on cell centres.
arma::vec standing_wave(const ShallowWater& water, double height) {
    arma::vec state(water.size());
    const arma::vec centres = (arma::regspace(0, static_cast<double>(water.nx - 1)) + 0.5) /
                              static_cast<double>(water.nx);
    state.head(water.nx * water.ny) =
        arma::repmat(1 + height * arma::cos(std::numbers::pi * centres), water.ny, 1);
    return state;
}

void expect_plain_result(const ShallowWater& water, internal::Isa isa, std::size_t members) {
    arma::mat states = 0.05 * random_vectors(water.size(), members, water.nx);
    states.head_rows(water.size() / 3) += 1;
    const arma::mat tuned = water.model(7, 1, isa)(states);
    EXPECT_EQ(largest_difference(tuned, water.model(7, 2, isa)(states)), 0);
    states.each_col([&](arma::vec& state) { water.advance_plainly(state, 7); });
    EXPECT_LT(largest_difference(tuned, states), 1e-13) << name_of(isa) << ' ' << water.nx;
}

TEST(ShallowWater, EveryKernelMatchesThePlainOne) {
    for (const internal::Isa isa : internal::all_isas) {
        for (const models::Setup setup : {models::Setup::paper, models::Setup::physical}) {
            for (const std::size_t nx : {1, 2, 6, 7, 14, 21, 130}) {
                for (const std::size_t members : {1, 6, 9}) {
                    if (internal::cpu_supports(isa)) {
                        expect_plain_result({setup, nx, 1 + 5 * nx % 31}, isa, members);
                    }
                }
            }
        }
    }
}

// Such a grid goes through its seven steps in bands of rows, a few steps at a time.
TEST(ShallowWater, AGridBeyondTheCacheMatchesThePlainKernel) {
    for (const internal::Isa isa : internal::all_isas) {
        if (internal::cpu_supports(isa)) {
            expect_plain_result({models::Setup::paper, 1203, 40}, isa, 1);
            expect_plain_result({models::Setup::physical, 301, 150}, isa, 1);
        }
    }
}

TEST(ShallowWater, ConservesMass) {
    const ShallowWater water;
    const arma::vec start = water.initial_state();
    const arma::vec end = water.model(2000)(start);
    EXPECT_GT(largest_difference(start, end), 0.5);
    EXPECT_NEAR(arma::accu(end.head(441)), arma::accu(start.head(441)), 1e-10);
}

TEST(ShallowWater, SmallWavesTravelAtTheRootOfGH) {
    // After a quarter of the period 2 L / c the surface is flat, and after half of it upside down.
    ShallowWater water{.nx = 100, .ny = 3};
    water.dt = 100 / std::sqrt(water.gravity) / 1000;
    const arma::vec start = standing_wave(water, 1e-6);
    EXPECT_LT(arma::abs(water.model(500)(start).eval().head_rows(300) - 1).max(), 1e-9);
    const arma::vec miss = water.model(1000)(start) - standing_wave(water, -1e-6);
    EXPECT_LT(arma::abs(miss.head(300)).max(), 1e-9);

    // Lax-Wendroff lags by (k dx)^2 (1 - Courant^2) / 6 of the phase, which leaves some momentum.
    const double lag = std::numbers::pi * std::pow(std::numbers::pi / 100, 2) * (1 - 0.01) / 6;
    EXPECT_NEAR(arma::abs(miss).max() / (1e-6 * std::sqrt(water.gravity) * lag), 1, 0.01);
}

TEST(ShallowWater, ConvergesAtSecondOrderAlongAnAxis) {
    const auto depth_on_coarse_cells = [](std::size_t refinement) {
        const double dx = 1 / static_cast<double>(refinement);
        const ShallowWater water{.nx = 32 * refinement, .ny = 1, .dx = dx, .dt = 0.1 * dx};
        const arma::vec end = water.model(40 * refinement)(standing_wave(water, 0.1));
        return arma::mat(arma::mean(arma::reshape(end.head(water.nx), refinement, 32), 0));
    };
    EXPECT_NEAR(std::log2(arma::norm(depth_on_coarse_cells(2) - depth_on_coarse_cells(4)) /
                          arma::norm(depth_on_coarse_cells(4) - depth_on_coarse_cells(8))),
                2, 0.1);
}

TEST(ShallowWater, ThePhysicalNormIsTheEnergyAndThePapersIsNot) {
    const arma::vec point{2, 2 * 3, 2 * 4}; // h = 2, u = 3, v = 4
    const auto squared_norm = [&](models::Setup setup) {
        const Norm norm = ShallowWater{setup}.energy_norm();
        EXPECT_LT(largest_difference(norm.inverse(norm.transform(point)), point), 1e-14);
        return arma::accu(arma::square(norm.transform(point)));
    };
    EXPECT_NEAR(squared_norm(models::Setup::physical), (2 * 25 + 9.81 * 4) / 2, 1e-13);
    EXPECT_NEAR(squared_norm(models::Setup::paper), (25 + 9.81 * 4) / 2, 1e-13);
}

} // namespace
} // namespace wingbeat::test
