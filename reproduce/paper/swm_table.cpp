// Table 2 in either set-up and, in the paper's, the curves of the shallow water MEGR figure.
#include "common/sweep.hpp"

using namespace wingbeat::reproduce;

int main(int argc, char** argv) {
    Settings defaults = table2_settings();
    defaults.states = 0;
    return run_program(argc, argv, defaults, [](Settings settings) {
        if (settings.states == 0) { // The physical set-up has no printed table to match.
            settings.states = settings.setup == "physical" ? 24 : table2_settings().states;
        }
        const Testbed testbed =
            water_testbed(settings, wingbeat::models::setup_named(settings.setup));
        if (settings.setup == "physical") {
            sweep(testbed, settings).regi.write(settings.output / "swm_physical_regi.csv");
            return 0;
        }
        const Sweep result = sweep(testbed, settings, {{2, 5, 10, 20}, {1, 2, 5, 20, 50}, 40});
        result.regi.write(settings.output / "swm_regi.csv");
        result.megr.write(settings.output / "swm_megr.csv");
        return 0;
    });
}
