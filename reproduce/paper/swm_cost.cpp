// Table 3: the cost of BAP over that of the EIM-SV, in model runs, in model time and end to end.
#include "common/sweep.hpp"

#include <chrono>

using namespace wingbeat;
using namespace wingbeat::reproduce;

namespace {

/// Enough for a median. Cost hardly depends on the state.
constexpr std::size_t timed_states = 5;

double seconds_of(const std::function<void()>& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// Model runs, seconds in the model, and seconds in all.
arma::vec cost_of(Problem problem, const std::function<void(const Problem&)>& solve) {
    arma::vec cost(3);
    problem.model = [&cost, model = problem.model](arma::mat states) {
        cost(0) += static_cast<double>(states.n_cols);
        cost(1) += seconds_of([&] { states = model(std::move(states)); });
        return states;
    };
    cost(2) = seconds_of([&] { solve(problem); });
    return cost;
}

/// One column for the EIM-SV, then one per cell. Each cell has its own Arnoldi run.
arma::mat costs_of(const Testbed& testbed, const Settings& settings, std::size_t state) {
    arma::mat costs = cost_of(testbed.problem(state), eim_vector);
    for (const std::size_t block : settings.blocks) {
        const arma::mat start = start_block(testbed, settings, state, "random", block);
        for (const std::size_t iterations : settings.iterations) {
            costs.insert_cols(costs.n_cols,
                              cost_of(testbed.problem(state), [&](const Problem& problem) {
                                  IncrementOperator evolve(problem);
                                  (void)block_arnoldi(evolve, start, iterations).leading(1);
                              }));
        }
    }
    return costs;
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, table2_settings(), [](Settings settings) {
        settings.states = std::min(settings.states, timed_states);
        settings.threads = 1;
        const Testbed testbed = water_testbed(settings, models::Setup::paper);
        const arma::mat samples = over_states(settings, "the timing table", [&](std::size_t state) {
            return arma::vec(arma::vectorise(costs_of(testbed, settings, state)));
        });
        const arma::mat costs = arma::reshape(arma::median(samples), 3, samples.n_cols / 3);
        // Each state's end-to-end ratios, in rising order down each column.
        arma::mat ratios = samples.cols(arma::regspace<arma::uvec>(2, 3, samples.n_cols - 1));
        ratios = arma::sort(ratios.each_col() / samples.col(2));
        const std::size_t quarter = ratios.n_rows / 4;

        Table table = settings.table(
            "Cost of BAP over that of the EIM-SV in shallow water: medians, on one thread",
            {"block", "iterations", "relative_runs", "relative_model_time", "relative_time", "runs",
             "other_seconds", "eim_runs", "eim_model_seconds", "eim_other_seconds",
             "relative_lower_quartile_time", "relative_upper_quartile_time"});
        const arma::vec eim = costs.col(0);
        std::size_t column = 1;
        for (const std::size_t block : settings.blocks) {
            for (const std::size_t iterations : settings.iterations) {
                const arma::vec cost = costs.col(column);
                table.add(block, iterations, cost(0) / eim(0), cost(1) / eim(1),
                          arma::median(ratios.col(column)), cost(0), cost(2) - cost(1), eim(0),
                          eim(1), eim(2) - eim(1), ratios(quarter, column),
                          ratios(ratios.n_rows - 1 - quarter, column));
                ++column;
            }
        }
        table.write(settings.output / "swm_cost.csv");
        return 0;
    });
}
