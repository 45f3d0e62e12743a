// wingbeat's methods against random perturbations, bred vectors, the paper's block Arnoldi and
// classical singular vectors.
#include "common/rivals.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;

namespace {

/// Learning costs far more than these small models, so it gets few budgets and states.
constexpr std::size_t learning_states = 4;

struct Case {
    const Testbed& testbed;
    std::size_t window;
    std::size_t promised_runs = 0; ///< For auto with records.
    double promised_share = 0;
};

Growths with_records(const Case& setting, std::size_t state, std::uint64_t seed) {
    const Problem problem = setting.testbed.problem_with_records(state, setting.window);
    Growths growths;
    for (const std::size_t runs : {8, 16, 32}) {
        growths[{"learned", runs}] = growth_by(Method::learned, problem, runs, seed);
    }
    if (setting.promised_runs > 0) {
        growths[{"auto_records", setting.promised_runs, 0, setting.promised_share}] =
            growth_by(Method::automatic, problem, setting.promised_runs, seed);
    }
    return growths;
}

Round play(const Case& setting, const Settings& settings, std::size_t state) {
    const Counts budgets{8, 16, 24, 32, 48, 64, 96, 128};
    const Counts blocks{1, 2, 4, 8, 16, 32};
    const Testbed& testbed = setting.testbed;
    const std::uint64_t seed = seed_for(settings, state);
    const Problem problem = testbed.problem_with_adjoint(state, setting.window);

    Growths growths = our_methods(problem, budgets, seed);
    growths.merge(best_of_random(problem, budgets, seed));
    growths.merge(lanczos(problem, budgets, seed));
    growths.merge(bred(testbed, state, setting.window, budgets, seed));
    growths.merge(bap("bap_random", problem, budgets,
                      random_vectors(problem.state.n_elem, blocks.back(), seed), blocks));
    growths.merge(bap("bap_chord", problem, budgets, testbed.chords(state, blocks.back()), blocks));
    if (state % std::max<std::size_t>(settings.states / learning_states, 1) == 0) {
        growths.merge(with_records(setting, state, seed));
    }
    return {perturb(problem, {.method = Method::full, .threads = 1}).growth(0), growths};
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {.states = 12}, [](const Settings& settings) {
        Table table = contest_table(settings, "the EIM-SV");
        const Testbed lorenz = lorenz_testbed(settings, 1000);
        const Testbed water = water_testbed(settings, models::Setup::physical);
        const std::vector<Case> cases{{lorenz, paper_window},
                                      {lorenz, long_window, 12, 0.97},
                                      {water, paper_window, 16, 0.95},
                                      {water, long_window, 16, 0.95}};
        for (std::size_t index = 0; index < cases.size(); ++index) {
            if (const Case& setting = cases[index]; settings.wants(index, cases.size())) {
                add_shares(table, setting.testbed.name, setting.window, settings,
                           [&](std::size_t state) { return play(setting, settings, state); });
            }
        }
        table.write(settings.output / "comparison.csv");
        return 0;
    });
}
