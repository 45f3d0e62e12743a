// How the fit to the paper's tables changes when one open choice is made differently.
#include "common/fit.hpp"
#include "common/sweep.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;

int main(int argc, char** argv) {
    return run_program(argc, argv, {}, [](const Settings& given) {
        Table table = given.table("RMS against the paper, changing one choice at a time",
                                  {"table", "choice", "rms", "rms_random", "rms_chord"});
        const auto with_cells_of = [&](Settings cells, std::size_t states) {
            cells.states = states;
            cells.seed = given.seed;
            cells.threads = given.threads;
            return cells;
        };
        const Settings first = with_cells_of(table1_settings(), 5 * given.states);
        const Settings second = with_cells_of(table2_settings(), given.states);
        const auto add = [&](int number, const char* choice, Testbed testbed,
                             const std::function<void(Testbed&)>& change = {}) {
            if (change) {
                change(testbed);
            }
            testbed.name += fmt::format(" ({})", choice);
            const Table ours = sweep(testbed, number == 1 ? first : second).regi;
            const Table paper = Table::read(given.stored / "paper" /
                                            (number == 1 ? "l96_regi.csv" : "swm_regi.csv"));
            table.add(number, choice, fit_of(ours, "regi", paper).rms,
                      fit_of(ours, "regi", paper.where({{"start", "random"}})).rms,
                      fit_of(ours, "regi", paper.where({{"start", "chord"}})).rms);
        };
        const auto gaussian = [](Testbed& bed) { bed.distribution = Distribution::gaussian; };

        const Testbed lorenz = lorenz_testbed(first);
        add(1, "as reconstructed", lorenz);
        add(1, "rectangular H", lorenz,
            [](Testbed& bed) { bed.hessenberg = Hessenberg::rectangular; });
        add(1, "Gaussian starts", lorenz, gaussian);
        add(1, "first step left out", lorenz, [](Testbed& bed) { bed.first_scored_step = 1; });

        constexpr auto setup = models::Setup::paper;
        const Testbed water = water_testbed(second, setup);
        add(2, "as reconstructed", water);
        add(2, "square H", water, [](Testbed& bed) { bed.hessenberg = Hessenberg::square; });
        add(2, "Gaussian starts", water, gaussian);
        add(2, "first step counted", water, [](Testbed& bed) { bed.first_scored_step = 0; });
        add(2, "true energy", water,
            [](Testbed& bed) { bed.norm = models::ShallowWater{setup}.energy_norm(0.5); });
        add(2, "no transform", water, [](Testbed& bed) { bed.norm = {}; });
        add(2, "centred drop", water_testbed(second, setup, {.x = 6, .y = 6}));
        add(2, "sharper drop (9 for 5)", water_testbed(second, setup, {.sharpness = 9}));
        table.write(given.output / "choices.csv");
        return 0;
    });
}
