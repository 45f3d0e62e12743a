// The share of the EIM-SV's log growth that `local` and `auto` reach, against what they promise.
#include "common/testbed.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;

namespace {

struct Trial {
    Method method;
    std::size_t runs;
    double goal = 0; ///< For block Arnoldi there is none.
    bool from_chords = false;
};

constexpr double allowed_below_arnoldi = 0.05;

Testbed dense_testbed(const Settings& settings) {
    constexpr std::size_t size = 500;
    const arma::mat matrix = random_vectors(size, size, ~settings.seed) / std::sqrt(double{size});
    const Model model = [matrix](const arma::mat& states) { return arma::mat(matrix * states); };
    return {.name = "dense random n=500",
            .model = [model](std::size_t) { return Model(model); },
            .amplitude = 1,
            .trajectory = arma::vec(size),
            .steps = Counts(settings.states, 0)};
}

/// A trial without a goal of its own has to keep up with the Arnoldi trial before it.
void add_trials(Table& table, const Testbed& testbed, std::size_t window, const Settings& settings,
                const std::vector<Trial>& trials) {
    const arma::mat growth = over_states(settings, testbed.name, [&](std::size_t state) {
        const Problem problem = testbed.problem(state, window);
        std::vector<double> values{perturb(problem, {.method = Method::full}).growth(0)};
        for (const Trial& trial : trials) {
            Options options{
                .method = trial.method, .runs = trial.runs, .seed = seed_for(settings, state)};
            if (trial.from_chords) {
                options.start = IncrementOperator(problem).increments(testbed.chords(state, 4));
            }
            values.push_back(perturb(problem, options).growth(0));
        }
        return arma::vec(arma::log(arma::vec(values)));
    });
    double arnoldi = 0;
    for (std::size_t index = 0; index < trials.size(); ++index) {
        const Trial& trial = trials[index];
        const Estimate share = relative_growth_integral(growth.col(index + 1), growth.col(0));
        if (trial.method == Method::arnoldi) {
            arnoldi = share.value;
            continue;
        }
        const double goal = trial.goal > 0 ? trial.goal : arnoldi - allowed_below_arnoldi;
        table.add(testbed.name, time_step * static_cast<double>(window), name_of(trial.method),
                  trial.from_chords ? "chord" : "random", trial.runs, share.value,
                  share.standard_error, arnoldi, goal, share.value >= goal ? "yes" : "no");
    }
}

std::vector<Trial> promised(std::size_t runs, double goal) {
    return {{Method::arnoldi, runs},
            {Method::local, runs, goal},
            {Method::arnoldi, runs + 6},
            {Method::automatic, runs + 6, goal}};
}

std::vector<Trial> against_arnoldi(std::initializer_list<bool> from_chords) {
    std::vector<Trial> trials;
    for (const bool chords : from_chords) {
        for (const std::size_t runs : {40, 100}) {
            trials.push_back({Method::arnoldi, runs, 0, chords});
            trials.push_back({Method::automatic, runs, 0, chords});
        }
    }
    return trials;
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {}, [](const Settings& settings) {
        Table table = settings.table("Share of the EIM-SV's log growth, counting every forecast",
                                     {"problem", "window", "method", "start", "runs", "share",
                                      "stderr", "arnoldi", "goal", "met"});
        for (const std::size_t size : {50, 997, 1000}) {
            add_trials(table, lorenz_testbed(settings, size), paper_window, settings,
                       promised(16, 0.97));
        }
        add_trials(table, water_testbed(settings, models::Setup::paper), paper_window, settings,
                   promised(32, 0.97));
        const Testbed physical = water_testbed(settings, models::Setup::physical);
        add_trials(table, physical, paper_window, settings, promised(85, 0.95));
        add_trials(table, physical, 100, settings, against_arnoldi({false, true}));
        add_trials(table, dense_testbed(settings), 0, settings, against_arnoldi({false}));
        table.write(settings.output / "local_goals.csv");
        return 0;
    });
}
