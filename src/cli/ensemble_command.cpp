#include "cli/commands.hpp"
#include "cli/ensemble_inputs.hpp"
#include "cli/member_files.hpp"
#include "wingbeat/ensemble.hpp"

#include <fmt/format.h>

namespace wingbeat::cli {
namespace {

struct EnsembleArguments {
    Path state;
    std::vector<Path> more_state;
    io::Selection selection;
    std::vector<Path> perturbations;
    Path output;
    Path error;
    Sampling sampling;
    io::Request request;
    double scale = 1;
};

void report_spread(const arma::vec& spread, const arma::vec& error, const io::StateFile& state) {
    const arma::uvec perturbed = arma::find(error);
    const arma::vec ratio = spread(perturbed) / error(perturbed);
    fmt::print("Spread over error: {:.2g} in the mean, and at most {:.2g}, at {}.\n",
               arma::mean(ratio), ratio.max(), state.data().place_of(perturbed(ratio.index_max())));
}

void run_ensemble(EnsembleArguments given) {
    given.more_state.insert(given.more_state.begin(), given.state);
    EnsembleInputs inputs =
        read_ensemble_inputs(given.more_state, given.selection, given.perturbations);
    const io::StateFile& state = inputs.state;
    io::Remarks remarks{.warnings = inputs.warnings};
    if (!given.error.empty()) {
        given.sampling.error = errors_in(state, io::open_per_entry(state, given.error), remarks);
    }
    std::ranges::for_each(remarks.warnings, warn);
    const Combinations combinations(std::move(inputs.sets), given.sampling);
    const arma::vec centre(state.data().values);
    const Bounds bounds = bounds_of(state, given.request);
    const std::vector<bool> float32 = state.float32();
    const auto pair_at = [&](std::size_t pair) {
        return centred_ensemble(centre, given.scale * combinations.perturbation(pair), bounds,
                                float32);
    };
    arma::mat pair = pair_at(0); // Rejects bad bounds before any file is made.
    MemberFiles files{state, given.output, 2 * combinations.pairs(), true, state.paths()};
    files.inputs.insert(files.inputs.end(), given.perturbations.begin(), given.perturbations.end());
    files.inputs.push_back(io::file_of(given.error));
    files.check();
    files.write([&](std::size_t member) {
        if (member > 0 && member % 2 == 0) {
            pair = pair_at(member / 2);
        }
        return arma::vec(pair.col(member % 2));
    });
    files.print_summary();
    if (!given.error.empty()) {
        report_spread(given.scale * combinations.spread(), given.sampling.error, state);
    }
}

class EnsembleCommand : public Command {
  public:
    void declare(Parser& parser) override {
        parser.examples = "  wingbeat ensemble analysis.nc fast.nc --min q=0 --output members\n"
                          "  wingbeat ensemble analysis.nc north.nc south.nc evolved.nc \\\n"
                          "      --members 20 --error error.nc --output members";
        parser.path("STATE", given_.state, "The centre of the ensemble").required();
        parser
            .paths("PERTURBATIONS", given_.perturbations, "Sets of vectors, from wingbeat perturb")
            .required();
        parser.path("-o,--output", given_.output, "For plus001, minus001 and so on")
            .shown_as("DIR")
            .required();
        parser.count("--members", given_.sampling.members,
                     "Gaussian combinations, in pairs. Default: a pair per vector");
        parser.path("--error", given_.error, "Fit the spread to these standard deviations");
        parser.whole("--seed", given_.sampling.seed, "Of the combinations (0)");
        parser.positive("--scale", given_.scale, "Multiply the perturbations, last of all (1)");
        declare_assignments(parser, "--min", given_.request.lower, "[NAME=]X",
                            "A lower bound, for one variable or for all");
        declare_assignments(parser, "--max", given_.request.upper, "[NAME=]X", "An upper bound");
        declare_selection(parser, given_.selection, "Default: those of PERTURBATIONS");
        parser.paths("--with", given_.more_state, "The other files of a state in several");
    }

    void run() override { run_ensemble(given_); }

  private:
    EnsembleArguments given_;
};

} // namespace

std::unique_ptr<Command> ensemble_command() { return std::make_unique<EnsembleCommand>(); }

} // namespace wingbeat::cli
