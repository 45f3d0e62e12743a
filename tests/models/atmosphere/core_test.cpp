#include "models/atmosphere/atmosphere.hpp"
#include "models/atmosphere/climate.hpp"
#include "support.hpp"

namespace wingbeat::test {
namespace {

namespace air = models::atmosphere;
using air::day, air::hour;

air::Design undamped(std::size_t truncation) {
    return {.truncation = truncation, .diffusion = 0, .friction = 0, .sponge = 0, .heating = false};
}

/// By longitude, latitude and field.
arma::cube fields_of(const air::Core& core, const air::Vector& state) {
    const air::Vector grid = core.gridded.synthesis(state);
    return {grid.data(), core.sphere.longitudes, core.sphere.latitudes,
            grid.size() / core.sphere.points()};
}

struct Budget {
    double mass = 0, kinetic = 0, energy = 0;

    Budget(const air::Core& core, const air::Vector& state, const air::Vector& orography) {
        const air::Vector grid = core.gridded.synthesis(state);
        const air::Gridded& at = core.gridded;
        for (std::size_t i = 0; i < at.v; ++i) {
            const std::size_t point = i % core.sphere.points();
            const double cell = std::exp(grid[at.q + point]) *
                                core.sphere.areas[point / core.sphere.longitudes] / 8;
            const double motion = (std::pow(grid[at.u + i], 2) + std::pow(grid[at.v + i], 2)) / 2;
            mass += cell;
            kinetic += cell * motion;
            energy += cell * (motion + air::heat_capacity * grid[at.t + i] + orography[point]);
        }
    }
};

TEST(DryCore, ConservesMassAndEnergyWhileItConvertsEnergy) {
    const air::Jets jets = air::steady_jets(undamped(21), 20);
    const air::Core core(undamped(21), jets.orography);
    air::Vector grid = jets.grid;
    std::for_each_n(grid.begin(), core.gridded.v, [](double& u) { u /= 2; }); // Out of balance.
    const air::Vector start = core.gridded.analysis(grid);
    const Budget before(core, start, jets.orography);
    const Budget after(core, core.forecast(start, {120, 180}), jets.orography);
    EXPECT_GT(after.kinetic, 2 * before.kinetic);
    EXPECT_NEAR(after.energy, before.energy, 0.01 * (after.kinetic - before.kinetic));
    EXPECT_NEAR(after.mass, before.mass, 1e-6);
}

TEST(DryCore, KeepsTheSteadyJetsOfJablonowskiAndWilliamson) {
    const air::Jets jets = air::steady_jets(undamped(21));
    const air::Core core(undamped(21), jets.orography);
    const air::Vector start = core.gridded.analysis(jets.grid);
    const arma::cube end = fields_of(core, core.forecast(start, core.window(start, 3 * day)));
    const arma::cube change = (end - fields_of(core, start)).eval().head_slices(8);
    EXPECT_LT(arma::norm(arma::vectorise(change)) / std::sqrt(change.n_elem), 0.2); // Of 35 m/s.
    EXPECT_LT((arma::max(end, 0) - arma::min(end, 0)).eval().max(), 1e-8);
}

// Dinosaur (Kochkov et al. 2024), with these levels and no diffusion, has 958.0 hPa at 58 N, 214 E.
TEST(DryCore, GrowsTheBaroclinicWaveOfJablonowskiAndWilliamson) {
    const air::Jets jets = air::steady_jets(undamped(21), 1);
    const air::Core core(undamped(21), jets.orography);
    const air::Vector start = core.gridded.analysis(jets.grid);
    const arma::mat pressure =
        1000 *
        arma::exp(fields_of(core, core.forecast(start, core.window(start, 9 * day))).slice(24));
    const std::size_t low = pressure.index_min();
    EXPECT_NEAR(pressure[low], 958, 2);
    EXPECT_NEAR(core.sphere.longitude_axis()[low % 64], 214, 6);
    EXPECT_NEAR(core.sphere.latitude_axis()[low / 64], 58, 6);
    EXPECT_LT(arma::abs(pressure.tail_cols(16) - 1000).max(), 5); // Dinosaur: 3.3.
}

// Held and Suarez have jets of 30 m/s near 45 degrees, with 8 m/s under them, and trade winds.
TEST(DryCore, SpinsUpTheClimateOfHeldAndSuarez) {
    const air::Core core({.truncation = 21});
    const air::Vector start = air::spun_up(core.equations.design, 60 * day, 0);
    const arma::cube now = fields_of(core, start);
    const arma::mat wind = arma::mean(now.head_slices(8), 0).eval().row(0);
    const arma::mat both = (wind.head_rows(16) + arma::flipud(wind.tail_rows(16))) / 2;
    const std::size_t jet = both.index_max();
    EXPECT_NEAR(both[jet], 30, 6);
    EXPECT_NEAR(core.sphere.latitude_axis()[jet % 16], 45, 15);
    EXPECT_LT(jet / 16, 3);
    EXPECT_NEAR(both.col(7).max(), 8, 3);
    EXPECT_LT(both.col(7).tail(5).max(), 0);
    EXPECT_GT(arma::stddev(now.slice(8 + 2).as_col()), 4); // Eddies, in v.
}

TEST(DryCore, SpinsUpToTheSameBitsWithAnyKernels) {
    const auto spun_up = [](internal::Isa isa) {
        return arma::vec(air::spun_up({.truncation = 10, .isa = isa}, 30 * day, 3));
    };
    EXPECT_LT(largest_difference(spun_up(internal::Isa::baseline), spun_up(internal::active_isa())),
              1e-12);
}

struct DryCoreLinearisation : testing::TestWithParam<internal::Isa> {
    void SetUp() override {
        if (!internal::cpu_supports(GetParam())) {
            GTEST_SKIP() << "this CPU lacks the instructions";
        }
    }
    [[nodiscard]] static air::Design design() {
        return {.truncation = 10, .levels = 5, .isa = GetParam()};
    }
};

TEST_P(DryCoreLinearisation, PassesTheTaylorTestAndKeepsTheDotProductIdentity) {
    const air::Atmosphere atmosphere(design());
    const arma::vec state = atmosphere.spun_up(2 * day, 1);
    const arma::vec scale =
        1 / arma::sqrt(atmosphere.energy_norm().weights * static_cast<double>(state.n_elem));
    const arma::vec x = scale % random_vectors(state.n_elem, 1, 1);
    const arma::vec y = random_vectors(state.n_elem, 1, 2) / scale;
    const Model model = atmosphere.model(day);
    const StandIn linear = atmosphere.linearisation(state, day);
    const auto remainder = [&](double h) {
        return arma::norm((model(state + h * x) - model(state) - h * linear.tangent(x)) / scale);
    };
    EXPECT_NEAR(remainder(1e-3) / remainder(1e-4), 100, 1);
    EXPECT_NEAR(arma::dot(y, linear.tangent(x)) / arma::dot(linear.transpose(y), x), 1, 1e-11);
}

INSTANTIATE_TEST_SUITE_P(Kernels, DryCoreLinearisation, testing::ValuesIn(internal::all_isas));

TEST(DryCore, GivesTheSameAdjointWithoutItsCache) {
    const auto core = std::make_shared<air::Core>(air::Design{.truncation = 10});
    const air::Vector state = air::spun_up(core->equations.design, day, 0);
    const air::Window window = core->window(state, 12 * hour);
    const air::Linearisation cached(core, state, window), partly(core, state, window, 500'000);
    EXPECT_EQ(cached.adjoint(state), partly.adjoint(state));
    EXPECT_EQ(cached.tangent(state), partly.tangent(state));
}

TEST(DryCore, RecordsEndInTheForecastOnAnyNumberOfThreads) {
    const air::Atmosphere atmosphere({.truncation = 10});
    const arma::mat states =
        arma::join_rows(atmosphere.spun_up(day, 0), atmosphere.spun_up(day, 1));
    const arma::cube records = atmosphere.records(6 * hour, 2, 2)(states);
    const arma::mat halfway = atmosphere.model(3 * hour)(states);
    const arma::mat end = atmosphere.model(6 * hour, 2)(states);
    EXPECT_EQ(largest_difference(records.slice(1), arma::join_rows(halfway.col(1), end.col(1))), 0);
    EXPECT_THAT([&] { atmosphere.model(day)(arma::mat(7, 1)); }, fails_with("values, not 7"));
}

} // namespace
} // namespace wingbeat::test
