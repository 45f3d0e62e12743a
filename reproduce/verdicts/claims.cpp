// Writes the verdict on each claim in the paper's text.
#include "verdicts/claims/claims.hpp"
#include "common/settings.hpp"

using namespace wingbeat::reproduce;

int main(int argc, char** argv) {
    return run_program(argc, argv, {}, [](const Settings& settings) {
        judge_claims([&](const std::string& name) {
            const Path& folder = name.starts_with("paper/") ? settings.stored : settings.output;
            return Table::read(folder / (name + ".csv"));
        }).write(settings.output / "claims.csv");
        return 0;
    });
}
