// Table 2 in the Euclidean norm, which the paper calls qualitatively similar.
#include "common/sweep.hpp"

using namespace wingbeat::reproduce;

int main(int argc, char** argv) {
    return run_program(argc, argv, table2_settings(), [](Settings settings) {
        settings.states = std::min<std::size_t>(settings.states, 12);
        Testbed testbed = water_testbed(settings, wingbeat::models::Setup::paper);
        testbed.name += " in the Euclidean norm";
        testbed.norm = {};
        sweep(testbed, settings).regi.write(settings.output / "swm_euclidean_regi.csv");
        return 0;
    });
}
