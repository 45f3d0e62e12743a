// At a large amplitude the fastest perturbation is not the singular vector. How much of the gap
// between that and a many-start optimiser does `perturb` close?
#include "common/testbed.hpp"
#include "models/built_in.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;

namespace {

constexpr std::size_t runs = 60;
constexpr double goal = 0.8;
constexpr double least_gap = 0.1;          ///< The goal holds where the optimiser gains this much.
constexpr std::size_t singular_starts = 6; ///< Each with both signs.
constexpr std::size_t random_starts = 12;

struct Setting {
    std::size_t size;
    std::size_t window;
    double amplitude;
};

/// For each window, the least power of two at which the optimiser gains `least_gap`. The last ring
/// has more variables than there are runs.
constexpr std::array<Setting, 4> large_amplitudes{
    {{40, 20, 8}, {40, 40, 4}, {40, 60, 2}, {100, 40, 4}}};

class Landscape {
  public:
    Landscape(Problem problem, std::size_t window)
        : problem_(std::move(problem)), evolve_(problem_), window_(window) {}

    double growth(const arma::vec& direction) { return arma::norm(arma::vec(evolve_(direction))); }

    /// Gradient ascent on the sphere, with the exact adjoint along the perturbed forecast. The
    /// step grows while it gains, and halves when it does not.
    double summit_from(arma::vec direction) {
        double best = growth(direction);
        for (double step = 0.5; step > 1e-3; step *= 1.5) {
            const Model adjoint = models::Lorenz96{}.adjoint(
                problem_.state + problem_.amplitude * direction, window_);
            arma::vec uphill = adjoint(evolve_(direction));
            uphill = arma::normalise(uphill - direction * arma::dot(direction, uphill));
            for (; step > 1e-4; step /= 2) {
                const arma::vec next = arma::normalise(direction + step * uphill);
                if (const double reached = growth(next); reached > best) {
                    best = reached;
                    direction = next;
                    break;
                }
            }
        }
        return best;
    }

  private:
    Problem problem_;
    IncrementOperator evolve_;
    std::size_t window_;
};

/// The growth of the singular vector, of the optimiser, and then of each method.
arma::vec growths(const Problem& plain, std::size_t window, std::uint64_t seed) {
    const models::Lorenz96 lorenz;
    const std::size_t size = plain.state.n_elem;
    Problem with_adjoint = plain;
    with_adjoint.adjoint = lorenz.adjoint(plain.state, window);
    Problem with_records = plain;
    with_records.records = models::recording(lorenz.model(window / 10), 10);

    const arma::mat singular =
        leading_singular_vectors(with_adjoint.adjoint(arma::eye(size, size)).t(), singular_starts)
            .vectors;
    const arma::mat starts = arma::join_rows(
        singular, -singular, arma::normalise(random_vectors(size, random_starts, ~seed)));
    Landscape landscape(plain, window);
    double best = 0;
    starts.each_col(
        [&](const arma::vec& start) { best = std::max(best, landscape.summit_from(start)); });

    const auto by_auto = [&](const Problem& problem) {
        return perturb(problem, {.runs = runs, .seed = seed, .threads = 1}).growth(0);
    };
    return {std::max(landscape.growth(singular.col(0)), landscape.growth(-singular.col(0))), best,
            by_auto(with_records), by_auto(with_adjoint), by_auto(plain)};
}

void add_setting(Table& table, const Settings& settings, const Setting& setting) {
    Testbed testbed = lorenz_testbed(settings, setting.size);
    testbed.amplitude = setting.amplitude;
    const arma::mat growth = over_states(settings, testbed.name, [&](std::size_t state) {
        return growths(testbed.problem(state, setting.window), setting.window,
                       seed_for(settings, state));
    });
    const arma::vec gap = growth.col(1) - growth.col(0);
    const double gain = relative_growth_integral(gap, growth.col(0)).value;
    std::size_t column = 2;
    for (const char* method : {"auto with records", "auto with adjoint", "auto"}) {
        const Estimate share = relative_growth_integral(growth.col(column++) - growth.col(0), gap);
        table.add(testbed.name, time_step * static_cast<double>(setting.window), setting.amplitude,
                  method, runs, arma::mean(growth.col(0)), gain, share.value, share.standard_error,
                  goal, gain >= least_gap && share.value >= goal ? "yes" : "no");
    }
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {.states = 16}, [](const Settings& settings) {
        Table table = settings.table(
            "Share of the gap from the singular vector to a many-start optimiser that is closed",
            {"problem", "window", "amplitude", "method", "runs", "singular_growth",
             "optimiser_gain", "share", "stderr", "goal", "met"});
        for (const Setting& setting : large_amplitudes) {
            add_setting(table, settings, setting);
        }
        table.write(settings.output / "nonlinear.csv");
        return 0;
    });
}
