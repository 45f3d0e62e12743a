// The comparison at sizes where no full EIM can be had. The yardstick is local probing with twice
// the largest budget.
#include "common/contest.hpp"
#include "wingbeat/support/random.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;

namespace {

constexpr std::size_t large_states = 2;

Problem large_lorenz(std::uint64_t seed) {
    constexpr std::size_t size = 1'000'000;
    const models::Lorenz96 lorenz;
    arma::vec state = lorenz.initial_state(size, seed);
    lorenz.advance_plainly(state, spin_up);
    return {lorenz.model(paper_window), state, lorenz_amplitude, {}, models::Lorenz96::grid(size)};
}

/// As many drops per area as in the small basin.
Problem large_water(std::uint64_t seed) {
    const models::ShallowWater water{.nx = 256, .ny = 256};
    const internal::RandomStream places(seed);
    std::vector<models::Drop> drops(water.size() / models::ShallowWater{}.size());
    for (std::size_t index = 0; index < drops.size(); ++index) {
        drops[index].x = places.bits(2 * index) % (water.nx - 10);
        drops[index].y = places.bits(2 * index + 1) % (water.ny - 10);
    }
    arma::vec state = water.initial_state(drops);
    water.advance_plainly(state, spin_up);
    return {water.model(paper_window), state, water_amplitude, water.energy_norm(), water.grid()};
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {}, [](Settings settings) {
        settings.states = large_states;
        const std::size_t generous = 2 * budgets.back();
        Table table = contest_table(settings, fmt::format("local probing with {} runs", generous));
        const auto add = [&](const std::string& name, Problem (*make)(std::uint64_t)) {
            add_shares(table, name, paper_window, settings, [&](std::size_t state) {
                const Problem problem = make(seed_for(settings, state, 1));
                Standings standings = from_scratch(problem, seed_for(settings, state));
                standings["best"] =
                    perturb(problem, {.method = Method::local, .runs = generous}).growth;
                return standings;
            });
        };
        add("Lorenz-96 K=1e6", large_lorenz);
        add("shallow water 256x256", large_water);
        table.write(settings.output / "large_cases.csv");
        return 0;
    });
}
