// The goals of `learned`: auto with records on one day, and its saved dynamics on another.
#include "beyond/flows/cases.hpp"
#include "common/testbed.hpp"
#include "wingbeat/support/blas_threads.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;

namespace {

constexpr std::size_t runs_with_saved = 5;
constexpr double goal_with_saved = 0.9;
constexpr std::size_t adjoint_runs = 26;

/// Adds a row, and returns the dynamics that were saved.
std::string add_search(Table& table, const std::string& flow, Problem problem,
                       const Options& options, double goal) {
    const double best =
        std::log(perturb(problem, {.method = Method::adjoint, .runs = adjoint_runs, .threads = 1})
                     .growth(0));
    problem.adjoint = nullptr;
    const Result result = perturb(problem, options);
    const double share = std::log(result.growth(0)) / best;
    table.add(flow, options.dynamics.empty() ? "new" : "saved", options.runs, best, share, goal,
              share >= goal ? "yes" : "no");
    return result.dynamics;
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {.states = 1}, [](const Settings& settings) {
        internal::use_one_blas_thread();
        keep_freed_memory();
        Table table = settings.table(
            "Share of the best log growth that learned reaches, counting every forecast",
            {"flow", "dynamics", "runs", "best_log_growth", "share", "goal", "met"});
        table.comments.insert(table.comments.end(), {"keys: flow,dynamics", "tolerance: 0.05"});
        const std::vector<FlowCase> cases = flow_cases();
        for (std::size_t index = 0; index < cases.size(); ++index) {
            if (const FlowCase& flow = cases[index]; settings.wants(index, cases.size())) {
                const Days days = flow.set_up();
                const std::string saved = add_search(
                    table, flow.name, days(0),
                    {.runs = flow.runs, .seed = settings.seed, .threads = 1, .save_dynamics = true},
                    flow.goal);
                add_search(table, flow.name, days(1),
                           {.runs = runs_with_saved, .threads = 1, .dynamics = saved},
                           goal_with_saved);
            }
        }
        table.write(settings.output / "flows.csv");
        return 0;
    });
}
