// Does BAP's advantage over the full EIM grow with the state? The full EIM takes one forecast per
// unknown. BAP, from four chords, takes as many as it needs for the paper's REGI of 0.75.
#include "common/lanczos.hpp"
#include "common/testbed.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;

namespace {

constexpr std::size_t block = 4;
constexpr double wanted_regi = 0.75;
constexpr std::size_t most_states = 16;

/// The yardstick is Lanczos with the exact adjoint, since the largest EIM would be too slow.
void add_size(Table& table, const char* model, const Testbed& testbed, const Settings& settings) {
    const Counts iterations{1, 2, 3, 4, 5, 7, 10, 14, 20, 28, 40, 56, 80};
    const arma::mat growth = over_states(settings, testbed.name, [&](std::size_t state) {
        const Problem problem = testbed.problem_with_adjoint(state);
        IncrementOperator evolve(problem);
        const Krylov krylov =
            block_arnoldi(evolve, testbed.chords(state, block), iterations.back());
        arma::mat vectors = AdjointLanczos(problem, seed_for(settings, state)).converged_vector();
        for (const std::size_t count : iterations) {
            vectors.insert_cols(vectors.n_cols,
                                krylov.leading(1, testbed.hessenberg, count).vectors);
        }
        const std::size_t first = testbed.first_scored_step;
        const arma::mat ends = testbed.distances(state, vectors, {first, first + paper_window});
        return arma::vec(arma::log(ends.row(1) / ends.row(0)).t());
    });
    const auto regi = [&](std::size_t index) {
        return relative_growth_integral(growth.col(index + 1), growth.col(0));
    };
    std::size_t index = 0;
    while (index + 1 < iterations.size() && regi(index).value < wanted_regi) {
        ++index;
    }
    const std::size_t unknowns = testbed.trajectory.n_rows;
    const std::size_t runs = block * iterations[index] + 1;
    table.add(model, unknowns, runs, regi(index).value, regi(index).standard_error,
              regi(index).value >= wanted_regi ? "yes" : "no",
              fmt::format("{:.1f}", static_cast<double>(unknowns + 1) / static_cast<double>(runs)));
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {}, [](Settings settings) {
        settings.states = std::min(settings.states, most_states);
        Table table = settings.table(
            "Forecasts that BAP needs for REGI 0.75, and how many times as many the EIM takes",
            {"model", "unknowns", "bap_runs", "regi", "stderr", "reached", "advantage"});
        for (const std::size_t size : {50, 200, 800}) {
            add_size(table, "Lorenz-96", lorenz_testbed(settings, size), settings);
        }
        for (const std::size_t side : {21, 31, 45}) {
            add_size(table, "shallow water",
                     water_testbed(settings, models::Setup::paper, {.span = 1500, .side = side}),
                     settings);
        }
        table.write(settings.output / "scaling.csv");
        return 0;
    });
}
