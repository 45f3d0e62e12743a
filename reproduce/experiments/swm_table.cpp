// Table 2 in either set-up and, in the paper's, the curves of the shallow water MEGR figure.
#include "common/sweep.hpp"

using namespace wingbeat::reproduce;

int main(int argc, char** argv) {
    return run_program(argc, argv, table2_settings(), [](Settings settings) {
        if (settings.setup == "physical") { // There is no printed table to match.
            settings.states = std::min<std::size_t>(settings.states, 24);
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
