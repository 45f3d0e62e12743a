// Do fast-growing perturbations make a better ensemble? docs/ensembles.md has the set-up.
#include "beyond/ensembles/trial.hpp"

using namespace wingbeat::reproduce;

int main(int argc, char** argv) {
    return run_program(argc, argv, {.states = 144}, [](const Settings& settings) {
        small_models_table(settings).write(settings.output / "ensembles.csv");
        return 0;
    });
}
