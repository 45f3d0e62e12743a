// The ensemble experiment with four times as many cases, which halves its standard errors.
#include "beyond/ensembles/trial.hpp"

using namespace wingbeat::reproduce;

int main(int argc, char** argv) {
    return run_program(argc, argv, {.states = 576}, [](const Settings& settings) {
        small_models_table(settings).write(settings.output / "many_ensembles.csv");
        return 0;
    });
}
