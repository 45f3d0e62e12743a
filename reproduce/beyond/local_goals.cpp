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
    bool with_records = false;
};

constexpr double allowed_below_arnoldi = 0.05;
constexpr std::size_t learning_states = 24;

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
        std::vector<double> values{
            perturb(problem, {.method = Method::full, .threads = 1}).growth(0)};
        for (const Trial& trial : trials) {
            Options options{.method = trial.method,
                            .runs = trial.runs,
                            .seed = seed_for(settings, state),
                            .threads = 1};
            if (trial.from_chords) {
                options.start = IncrementOperator(problem).increments(testbed.chords(state, 4));
            }
            values.push_back(
                perturb(trial.with_records ? testbed.problem_with_records(state, window) : problem,
                        options)
                    .growth(0));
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
        table.add(testbed.name, time_step * static_cast<double>(window),
                  trial.with_records ? "auto_records" : name_of(trial.method),
                  trial.from_chords ? "chord" : "random", trial.runs, share.value,
                  share.standard_error, arnoldi, goal, share.value >= goal ? "yes" : "no",
                  settings.states);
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

std::vector<Trial> promised_with_records(std::size_t runs, double goal) {
    return {{Method::arnoldi, runs}, {Method::automatic, runs, goal, false, true}};
}

struct Part {
    std::function<Testbed(const Settings&)> testbed;
    std::size_t window;
    std::vector<Trial> trials;
};

std::vector<Part> parts() {
    const auto lorenz = [](std::size_t size) {
        return [size](const Settings& settings) { return lorenz_testbed(settings, size); };
    };
    const auto water = [](models::Setup setup) {
        return [setup](const Settings& settings) { return water_testbed(settings, setup); };
    };
    const auto physical = water(models::Setup::physical);
    return {{lorenz(50), paper_window, promised(16, 0.97)},
            {lorenz(997), paper_window, promised(16, 0.97)},
            {lorenz(1000), paper_window, promised(16, 0.97)},
            {water(models::Setup::paper), paper_window, promised(32, 0.97)},
            {physical, paper_window, promised(85, 0.95)},
            {physical, long_window, against_arnoldi({false, true})},
            {dense_testbed, 0, against_arnoldi({false})},
            {lorenz(1000), long_window, promised_with_records(12, 0.97)},
            {physical, paper_window, promised_with_records(16, 0.95)},
            {physical, long_window, promised_with_records(16, 0.95)}};
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {.states = 48}, [](const Settings& given) {
        Table table = given.table("Share of the EIM-SV's log growth, counting every forecast",
                                  {"problem", "window", "method", "start", "runs", "share",
                                   "stderr", "arnoldi", "goal", "met", "states"});
        const std::vector<Part> all = parts();
        for (std::size_t index = 0; index < all.size(); ++index) {
            if (const Part& part = all[index]; given.wants(index, all.size())) {
                Settings settings = given;
                if (part.trials.back().with_records) {
                    settings.states = std::min(given.states, learning_states);
                }
                add_trials(table, part.testbed(settings), part.window, settings, part.trials);
            }
        }
        table.write(given.output / "local_goals.csv");
        return 0;
    });
}
