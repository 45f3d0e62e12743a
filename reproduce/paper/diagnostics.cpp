// The quantities behind those claims of the paper that its tables do not settle.
#include "common/sweep.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;

namespace {

using Named = std::vector<std::pair<std::string, double>>;

constexpr std::size_t water_states = 6; ///< Each takes several products of dense matrices.

void add_means(Table& table, const std::string& model, const Settings& settings,
               const std::function<Named(std::size_t state)>& measure) {
    std::vector<Named> states(settings.states);
    const arma::mat samples = over_states(settings, model + " diagnostics", [&](std::size_t state) {
        states[state] = measure(state);
        arma::vec values(states[state].size());
        std::ranges::transform(states[state], values.begin(), &Named::value_type::second);
        return values;
    });
    for (arma::uword column = 0; column < samples.n_cols; ++column) {
        const arma::vec values = samples.col(column);
        table.add(model, states.front()[column].first, arma::mean(values), settings.states,
                  values.min(), values.max());
    }
}

/// The norm of H over the EIM's is for each of the paper's block sizes that divides `dimension`.
Named matrix_measures(const Testbed& testbed, const Settings& settings, std::size_t state,
                      const Counts& blocks, std::size_t dimension) {
    IncrementOperator evolve(testbed.problem(state));
    const arma::mat eim = evolved_increment_matrix(evolve);
    const double norm = leading_singular_vectors(eim, 1).values(0);
    Named measures{{"non_normality", non_normality_ratio(testbed.amplitude * eim)}};
    for (const std::string start : {"random", "chord"}) {
        for (const std::size_t block : blocks) {
            if (dimension % block != 0) {
                continue;
            }
            const Krylov krylov = block_arnoldi(
                evolve, start_block(testbed, settings, state, start, block), dimension / block);
            for (const auto& [name, shape] : {std::pair("square", Hessenberg::square),
                                              std::pair("rectangular", Hessenberg::rectangular)}) {
                measures.emplace_back(
                    fmt::format("h_norm_{}_{}_{}x{}", name, start, block, dimension / block),
                    krylov.leading(1, shape).values(0) / norm);
            }
        }
    }
    return measures;
}

/// All over |B|. Lemma 1 asks for a residual of 0; its expression is evaluated all the same.
Named bounds(const Testbed& testbed, std::size_t block, std::size_t iterations) {
    IncrementOperator evolve(testbed.problem(0));
    const arma::mat eim = evolved_increment_matrix(evolve);
    const double norm = leading_singular_vectors(eim, 1).values(0);
    const Krylov krylov = block_arnoldi(evolve, testbed.chords(0, block), iterations);
    const arma::mat basis = krylov.basis().head_cols(krylov.dimension());
    const double lemma = std::sqrt(std::pow(departure_from_normality(eim), 2) -
                                   std::pow(departure_from_normality(basis.t() * eim * basis), 2));
    return {{"lemma1_bound", lemma / norm},
            {"theorem1_bound", theorem1_bound(eim, basis) / norm},
            {"residual", krylov.residual() / norm}};
}

/// The share of a unit vector's squared length on the 3 x 3 points of each corner.
arma::vec corner_weights(const arma::vec& vector, std::size_t side) {
    const arma::mat points = arma::reshape(
        arma::sum(arma::reshape(arma::square(vector), side * side, 3), 1), side, side);
    const auto corner = [&](std::size_t x, std::size_t y) {
        return arma::accu(points(x, y, arma::size(3, 3)));
    };
    const std::size_t far = side - 3;
    return {corner(0, 0), corner(0, far), corner(far, 0), corner(far, far)};
}

Named water_measures(const Testbed& testbed, std::size_t state) {
    const Problem problem = testbed.problem(state);
    const std::size_t side = testbed.grid.axes.back().length;
    const arma::mat fields = arma::reshape(problem.state, side * side, 3);
    const double kinetic =
        arma::accu(arma::sum(arma::square(fields.tail_cols(2)), 1) / fields.col(0)) / 2;
    IncrementOperator evolve(problem);
    const arma::mat transformed = evolve.coordinates(problem.state).tail_rows(2 * side * side);
    const arma::vec best = eim_vector(problem);
    const arma::vec first_step = testbed.distances(state, best, {0, 1});
    const arma::vec corners = corner_weights(best, side);
    Named measures{{"unknowns", static_cast<double>(evolve.size())},
                   {"kinetic_energy_counted", arma::accu(arma::square(transformed)) / kinetic},
                   {"first_step_log_growth", std::log(first_step(1) / first_step(0))},
                   {"corner_weight_eim", arma::accu(corners)}};
    for (const auto& [block, iterations] : {std::pair(4, 10), std::pair(20, 50)}) {
        const arma::vec weights =
            corner_weights(chord_vector(testbed, state, block, iterations), side);
        const std::string cell = fmt::format("{}x{}", block, iterations);
        measures.emplace_back("corner_weight_" + cell, arma::accu(weights));
        measures.emplace_back("same_corner_weight_" + cell, weights(corners.index_max()));
    }
    return measures;
}

/// By following one small perturbation along the trajectory, and rescaling it after each window.
double lyapunov_exponent(const Testbed& testbed) {
    arma::vec direction = arma::normalise(random_vectors(testbed.trajectory.n_rows, 1, 0));
    std::vector<double> rates;
    for (std::size_t step = spin_up; step < testbed.trajectory.n_cols; step += paper_window) {
        direction = IncrementOperator(
            {testbed.model(paper_window), testbed.trajectory.col(step), 1e-6})(direction);
        rates.push_back(std::log(arma::norm(direction)) / (paper_window * time_step));
        direction = arma::normalise(direction);
    }
    return arma::mean(arma::vec(rates));
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {}, [](const Settings& settings) {
        Table table = settings.table("Means and extremes over states",
                                     {"model", "name", "value", "states", "least", "most"});
        Settings one = settings;
        one.states = 1;
        const Testbed lorenz = lorenz_testbed(settings);
        add_means(table, "l96", settings, [&](std::size_t state) {
            return matrix_measures(lorenz, settings, state, table1_settings().blocks, 12);
        });
        add_means(table, "l96", one, [&](std::size_t) {
            Named measures = bounds(lorenz, 3, 4);
            measures.emplace_back("lyapunov_exponent", lyapunov_exponent(lorenz));
            return measures;
        });

        Settings few = settings;
        few.states = std::min(settings.states, water_states);
        const Testbed water = water_testbed(few, models::Setup::paper);
        add_means(table, "swm", few, [&](std::size_t state) {
            return matrix_measures(water, few, state, table2_settings().blocks, 40);
        });
        add_means(table, "swm", few,
                  [&](std::size_t state) { return water_measures(water, state); });
        add_means(table, "swm", one, [&](std::size_t) { return bounds(water, 4, 10); });
        table.write(settings.output / "diagnostics.csv");
        return 0;
    });
}
