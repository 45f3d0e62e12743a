// How the fit to the paper's tables changes when one open choice is made differently.
#include "common/fit.hpp"
#include "common/sweep.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;

namespace {

struct Choice {
    const char* name;
    void (*change)(Testbed&) = [](Testbed&) {};
    Basin basin{};
};

void uniform_starts(Testbed& testbed) { testbed.random_start = RandomStart::uniform; }
void gaussian_starts(Testbed& testbed) { testbed.random_start = RandomStart::gaussian; }
void count_first_step(Testbed& testbed) { testbed.first_scored_step = 0; }

/// The paper's u = v = 0 on the boundary, as far as the norm sees: the walls still reflect.
void ring_at_rest(Testbed& testbed) {
    const std::size_t side = testbed.grid.axes.back().length;
    arma::cube fields(side, side, 3);
    fields.slice(0).ones();
    fields.tube(1, 1, side - 2, side - 2).ones();
    const arma::vec kept = arma::vectorise(fields);
    testbed.trajectory.each_col() %= kept;
    testbed.model = [kept, model = testbed.model](std::size_t steps) -> Model {
        return [kept, steps, advance = model(steps)](const arma::mat& states) {
            return steps == 0 ? states : arma::mat(advance(states).each_col() % kept);
        };
    };
}

std::vector<Choice> lorenz_choices() {
    return {{"as reconstructed"},
            {"uniform starts", uniform_starts},
            {"Gaussian starts", gaussian_starts},
            {"rectangular H", [](Testbed& bed) { bed.hessenberg = Hessenberg::rectangular; }},
            {"first step counted", count_first_step},
            {"chords end 8 steps earlier", [](Testbed& bed) { bed.chord_offset = 8; }}};
}

std::vector<Choice> water_choices() {
    const std::vector<models::Drop> one_drop(1);
    return {{"as reconstructed"},
            {"uniform starts", uniform_starts},
            {"square H", [](Testbed& bed) { bed.hessenberg = Hessenberg::square; }},
            {"first step counted", count_first_step},
            {"true energy",
             [](Testbed& bed) {
                 bed.norm = models::ShallowWater{models::Setup::paper}.energy_norm(0.5);
             }},
            {"no momentum in the ring", ring_at_rest},
            {.name = "states up to step 4500", .basin = {.span = 3000}},
            {.name = "one drop", .basin = {one_drop}},
            {.name = "one drop of height 3", .basin = {{{.height = 3}}}},
            {.name = "one centred drop", .basin = {{{.x = 6, .y = 6}}}},
            {"one drop; states up to step 4500; uniform starts", uniform_starts, {one_drop, 3000}}};
}

void add_choice(Table& table, int number, const Choice& choice, const Settings& given) {
    const Settings settings = paper_settings(number, given);
    Testbed testbed = number == 1 ? lorenz_testbed(settings)
                                  : water_testbed(settings, models::Setup::paper, choice.basin);
    choice.change(testbed);
    testbed.name += fmt::format(" ({})", choice.name);
    const Table ours = sweep(testbed, settings).regi;
    const Table paper = paper_regi(number, given.stored);
    const auto fit = [&](const Table& cells) { return fit_of(ours, "regi", cells); };
    const Fit chord = fit(paper.where({{"start", "chord"}}));
    table.add(number, choice.name, fit(paper).rms, fit(paper.where({{"start", "random"}})).rms,
              chord.rms, fit(half_of(paper, Half::chosen_on)).rms,
              fit(half_of(paper, Half::held_out)).rms, chord.mean);
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {}, [](const Settings& settings) {
        Table table = settings.table("RMS against the paper, making a choice differently",
                                     {"table", "choice", "rms", "rms_random", "rms_chord",
                                      "rms_chosen_on", "rms_held_out", "chord_bias"});
        // All rows of Table 1 are one part: together they cost less than a row of Table 2.
        const std::vector<Choice> water = water_choices();
        const std::size_t parts = 1 + water.size();
        if (settings.wants(0, parts)) {
            for (const Choice& choice : lorenz_choices()) {
                add_choice(table, 1, choice, settings);
            }
        }
        for (std::size_t part = 1; part < parts; ++part) {
            if (settings.wants(part, parts)) {
                add_choice(table, 2, water[part - 1], settings);
            }
        }
        table.write(settings.output / "choices.csv");
        return 0;
    });
}
