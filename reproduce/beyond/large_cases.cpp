// The comparison at sizes where no full EIM can be had. The yardstick is converged Lanczos with the
// model's exact adjoint. No past is stored, so there are no chords and no bred vectors.
#include "common/lanczos.hpp"
#include "common/rivals.hpp"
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
    return {.model = lorenz.model(paper_window),
            .state = state,
            .amplitude = lorenz_amplitude,
            .grid = models::Lorenz96::grid(size),
            .adjoint = lorenz.adjoint(state, paper_window)};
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
    return {.model = water.model(paper_window),
            .state = state,
            .amplitude = water_amplitude,
            .norm = water.energy_norm(),
            .grid = water.grid(),
            .adjoint = water.adjoint(state, paper_window)};
}

Round play(const Problem& problem, const Counts& budgets, std::uint64_t seed) {
    const Counts blocks{1, 4, 16};
    Growths growths = our_methods(problem, budgets, seed);
    growths.merge(best_of_random(problem, budgets, seed));
    growths.merge(bap("bap_random", problem, budgets,
                      random_vectors(problem.state.n_elem, blocks.back(), seed), blocks));
    return {growth_of(problem, AdjointLanczos(problem, ~seed).converged_vector()), growths};
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {}, [](Settings settings) {
        settings.states = large_states;
        const Counts budgets = settings.part ? Counts{8, 16} : Counts{8, 16, 32, 64, 128};
        Table table = contest_table(settings, "converged Lanczos with the exact adjoint");
        const std::array cases{std::pair("shallow water 256x256", &large_water),
                               std::pair("Lorenz-96 K=1e6", &large_lorenz)};
        for (std::size_t index = 0; index < cases.size(); ++index) {
            if (const auto& large = cases.at(index); settings.wants(index, cases.size())) {
                add_shares(table, large.first, paper_window, settings, [&](std::size_t state) {
                    return play(large.second(seed_for(settings, state, 1)), budgets,
                                seed_for(settings, state));
                });
            }
        }
        table.write(settings.output / "large_cases.csv");
        return 0;
    });
}
