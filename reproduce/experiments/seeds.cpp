// Whether the limits on the fit hold for the five seeds that follow the given one.
#include "common/fit.hpp"
#include "common/sweep.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;

int main(int argc, char** argv) {
    return run_program(argc, argv, {}, [](const Settings& given) {
        Table table = given.table("RMS against the paper for other seeds",
                                  {"seed", "table1_rms", "table2_rms", "met"});
        const auto rms = [&](const Testbed& testbed, const Settings& settings, const char* file) {
            return fit_of(sweep(testbed, settings).regi, "regi",
                          Table::read(given.stored / "paper" / file))
                .rms;
        };
        Settings first = table1_settings();
        Settings second = table2_settings();
        first.states = 5 * given.states;
        second.states = given.states;
        first.threads = second.threads = given.threads;
        for (std::uint64_t seed = given.seed + 1; seed <= given.seed + 5; ++seed) {
            first.seed = second.seed = seed;
            const double lorenz = rms(lorenz_testbed(first), first, "l96_regi.csv");
            const double water =
                rms(water_testbed(second, models::Setup::paper), second, "swm_regi.csv");
            table.add(seed, lorenz, water,
                      lorenz <= table1_rms_limit && water <= table2_rms_limit ? "yes" : "no");
        }
        table.write(given.output / "seeds.csv");
        return 0;
    });
}
