// Whether the limits on the fit hold for the five seeds that follow the given one. No choice was
// made on their states and random starts.
#include "common/fit.hpp"
#include "common/sweep.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;

int main(int argc, char** argv) {
    return run_program(argc, argv, {}, [](const Settings& given) {
        constexpr std::size_t seeds = 5;
        Table table = given.table("RMS against the paper for other seeds",
                                  {"seed", "table1_rms", "table2_rms", "met", "table2_chord_bias"});
        Settings first = paper_settings(1, given);
        Settings second = paper_settings(2, given);
        for (std::size_t index = 0; index < seeds; ++index) {
            if (!given.wants(index, seeds)) {
                continue;
            }
            first.seed = second.seed = given.seed + 1 + index;
            const Table lorenz = sweep(lorenz_testbed(first), first).regi;
            const Table water = sweep(water_testbed(second, models::Setup::paper), second).regi;
            const Table paper = paper_regi(2, given.stored);
            const double rms1 = fit_of(lorenz, "regi", paper_regi(1, given.stored)).rms;
            const double rms2 = fit_of(water, "regi", paper).rms;
            table.add(first.seed, rms1, rms2,
                      rms1 <= table1_rms_limit && rms2 <= table2_rms_limit ? "yes" : "no",
                      fit_of(water, "regi", paper.where({{"start", "chord"}})).mean);
        }
        table.write(given.output / "seeds.csv");
        return 0;
    });
}
