#include "cli/commands.hpp"
#include "cli/member_files.hpp"
#include "fields/selection.hpp"
#include "wingbeat/ensemble.hpp"

namespace wingbeat::cli {
namespace {

void report_spread(const arma::vec& spread, const arma::vec& error, const StateFile& state) {
    const arma::uvec perturbed = arma::find(error);
    const arma::vec ratio = spread(perturbed) / error(perturbed);
    fmt::print("Spread over error: {:.2g} in the mean, and at most {:.2g}, at {}.\n",
               arma::mean(ratio), ratio.max(), state.data().place_of(perturbed(ratio.index_max())));
}

class EnsembleCommand : public Command {
    void declare(Parser& parser) override {
        parser.examples = "  wingbeat ensemble analysis.nc fast.nc --min q=0 --output members\n"
                          "  wingbeat ensemble analysis.nc north.nc south.nc evolved.nc \\\n"
                          "      --members 20 --error error.nc --output members";
        parser.path("STATE", state_, "The centre of the ensemble").required();
        parser.paths("PERTURBATIONS", sets_, "Sets of vectors, from wingbeat perturb").required();
        parser.path("-o,--output", output_, "For plus001, minus001 and so on")
            .shown_as("DIR")
            .required();
        parser.count("--members", sampling_.members,
                     "Gaussian combinations, in pairs. Default: a pair per vector");
        parser.path("--error", error_, "Fit the spread to these standard deviations");
        parser.whole("--seed", sampling_.seed, "Of the combinations (0)");
        parser.positive("--scale", scale_, "Multiply the perturbations, last of all (1)");
        declare_assignments(parser, "--min", request_.lower, "[NAME=]X",
                            "A lower bound, for one variable or for all");
        declare_assignments(parser, "--max", request_.upper, "[NAME=]X", "An upper bound");
        declare_selection(parser, selection_, "Default: those of PERTURBATIONS");
        parser.paths("--with", files_, "The other files of a state in several");
    }

    /// Unless variables are named, the state has all that any of the sets perturbs.
    void run() override {
        files_.insert(files_.begin(), state_);
        const Sources sources = open_all(files_, {}, !selection_.variables.empty());
        const auto sets =
            mapped(sets_, [](const Path& path) { return open_all({path}, Expected{}); });
        Remarks remarks;
        const StateFile state(files_, selection_for(sources, sets, selection_, remarks));
        std::vector<arma::mat> vectors = mapped(counting(sets.size()), [&](std::size_t set) {
            const Names held =
                sets.size() > 1 ? selection_for(sources, {sets[set]}, selection_, remarks).variables
                                : Names();
            return columns_of(
                increments_in(state, open_stack(state, {sets_[set]}, Axis::member), held), state);
        });
        if (!error_.empty()) {
            sampling_.error = errors_in(state, open_per_entry(state, error_), remarks);
        }
        for_each(state.warnings(), warn);
        for_each(remarks.warnings, warn);
        write(state, Combinations(std::move(vectors), sampling_));
    }

    void write(const StateFile& state, const Combinations& combinations) const {
        const arma::vec centre(state.data().values);
        const Bounds bounds = bounds_of(state, request_);
        const std::vector<bool> float32 = state.float32();
        const auto pair_at = [&](std::size_t pair) {
            return centred_ensemble(centre, scale_ * combinations.perturbation(pair), bounds,
                                    float32);
        };
        arma::mat pair = pair_at(0); // Rejects bad bounds before any file is made.
        MemberFiles files{state, output_, 2 * combinations.pairs(), true, state.paths()};
        append(files.inputs, sets_);
        files.inputs.push_back(file_of(error_));
        files.check();
        files.write([&](std::size_t member) {
            if (member > 0 && member % 2 == 0) {
                pair = pair_at(member / 2);
            }
            return arma::vec(pair.col(member % 2));
        });
        files.print_summary();
        if (!error_.empty()) {
            report_spread(scale_ * combinations.spread(), sampling_.error, state);
        }
    }

    Path state_, output_, error_;
    std::vector<Path> files_, sets_;
    Selection selection_;
    Sampling sampling_;
    Request request_;
    double scale_ = 1;
};

} // namespace

std::unique_ptr<Command> ensemble_command() { return std::make_unique<EnsembleCommand>(); }

} // namespace wingbeat::cli
