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
        table.add(model, states.front()[column].first, arma::mean(samples.col(column)),
                  settings.states);
    }
}

Named matrix_measures(const Testbed& testbed, const Settings& settings, std::size_t state,
                      std::size_t block, std::size_t iterations) {
    IncrementOperator evolve(testbed.problem(state));
    const arma::mat eim = evolved_increment_matrix(evolve);
    const double norm = leading_singular_vectors(eim, 1).values(0);
    Named measures{{"non_normality", non_normality_ratio(testbed.amplitude * eim)}};
    for (const std::string start : {"random", "chord"}) {
        const Krylov krylov =
            block_arnoldi(evolve, start_block(testbed, settings, state, start, block), iterations);
        measures.emplace_back(start + "_h_norm",
                              krylov.leading(1, Hessenberg::square).values(0) / norm);
    }
    return measures;
}

/// Both over |B|. Lemma 1's expression is evaluated although the space is not invariant.
Named bounds(const Testbed& testbed, std::size_t block, std::size_t iterations) {
    IncrementOperator evolve(testbed.problem(0));
    const arma::mat eim = evolved_increment_matrix(evolve);
    const double norm = leading_singular_vectors(eim, 1).values(0);
    const Krylov krylov = block_arnoldi(evolve, testbed.chords(0, block), iterations);
    const arma::mat basis = krylov.basis().head_cols(krylov.dimension());
    const double lemma = std::sqrt(std::pow(departure_from_normality(eim), 2) -
                                   std::pow(departure_from_normality(basis.t() * eim * basis), 2));
    return {{"lemma1_bound", lemma / norm}, {"theorem1_bound", theorem1_bound(eim, basis) / norm}};
}

/// The share of a unit vector's squared length within two points of both walls.
double corner_weight(const arma::vec& vector, std::size_t side) {
    const auto outer = [side](std::size_t place) { return place < 3 || place + 3 >= side; };
    double weight = 0;
    for (std::size_t entry = 0; entry < vector.n_elem; ++entry) {
        weight +=
            outer(entry % side) && outer(entry / side % side) ? std::pow(vector(entry), 2) : 0;
    }
    return weight;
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
    return {{"unknowns", static_cast<double>(evolve.size())},
            {"kinetic_energy_counted", arma::accu(arma::square(transformed)) / kinetic},
            {"first_step_log_growth", std::log(first_step(1) / first_step(0))},
            {"corner_weight_eim", corner_weight(best, side)},
            {"corner_weight_4x10", corner_weight(chord_vector(testbed, state, 4, 10), side)},
            {"corner_weight_20x50", corner_weight(chord_vector(testbed, state, 20, 50), side)}};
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
        Table table = settings.table("Means over states", {"model", "name", "value", "states"});
        const Testbed lorenz = lorenz_testbed(settings);
        add_means(table, "l96", settings, [&](std::size_t state) {
            return matrix_measures(lorenz, settings, state, 3, 4);
        });
        table.add("l96", "lyapunov_exponent", lyapunov_exponent(lorenz), settings.states);

        Settings few = settings;
        few.states = std::min(settings.states, water_states);
        Testbed water = water_testbed(few, models::Setup::paper);
        add_means(table, "swm", few,
                  [&](std::size_t state) { return matrix_measures(water, few, state, 4, 10); });
        add_means(table, "swm", few,
                  [&](std::size_t state) { return water_measures(water, state); });
        for (const auto& [model, named] :
             {std::pair("l96", bounds(lorenz, 3, 4)), std::pair("swm", bounds(water, 4, 10))}) {
            for (const auto& [name, value] : named) {
                table.add(model, name, value, 1);
            }
        }

        water.norm = {};
        few.blocks = {4};
        few.iterations = {1, 10, 50};
        for (const Row& row : sweep(water, few).regi.rows) {
            table.add("swm", "euclidean_" + row.text("start") + "_4x" + row.text("iterations"),
                      row.number("regi"), few.states);
        }
        table.write(settings.output / "diagnostics.csv");
        return 0;
    });
}
