// Table 1, and the curves of the Lorenz-96 MEGR figure.
#include "common/sweep.hpp"

using namespace wingbeat::reproduce;

int main(int argc, char** argv) {
    return run_program(argc, argv, table1_settings(), [](const Settings& settings) {
        const Sweep result =
            sweep(lorenz_testbed(settings), settings, {{1, 3, 5}, {1, 2, 3, 5, 10}});
        result.regi.write(settings.output / "l96_regi.csv");
        result.megr.write(settings.output / "l96_megr.csv");
        return 0;
    });
}
