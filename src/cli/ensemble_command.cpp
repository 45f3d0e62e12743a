#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "runner/run_directory.hpp"
#include "wingbeat/ensemble.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::cli {
namespace {

struct EnsembleArguments {
    Path state;
    Path perturbations;
    Path output;
    Names variables;
    Names lower;
    Names upper;
    double scale = 1;
};

Names perturbed_variables(const EnsembleArguments& given) {
    return given.variables.empty() ? io::perturbed_variables({given.state}, given.perturbations)
                                   : given.variables;
}

/// A bound that float32 cannot hold moves inwards, so that rounding cannot cross it.
arma::vec stored_bounds(const io::StateFile& state, const std::string& option,
                        const Names& assignments, double none) {
    arma::vec bounds = bounds_of(state, option, assignments, none);
    const io::Dataset& data = state.data();
    for (std::size_t index = 0; index < data.variables.size() && !bounds.is_empty(); ++index) {
        if (data.variables[index].storage == io::Storage::float32) {
            bounds.subvec(data.offset_of(index), data.offset_of(index + 1) - 1)
                .transform([none](double bound) {
                    const auto rounded = static_cast<float>(bound);
                    return (rounded - bound) * none > 0
                               ? std::nextafter(rounded, static_cast<float>(-none))
                               : rounded;
                });
        }
    }
    return bounds;
}

void run_ensemble(const EnsembleArguments& given) {
    const io::StateFile state(given.state, perturbed_variables(given));
    const arma::vec centre(state.data().values);
    const arma::mat increments = given.scale * increments_in(given.perturbations, state);
    const Bounds bounds{stored_bounds(state, "--min", given.lower, -HUGE_VAL),
                        stored_bounds(state, "--max", given.upper, HUGE_VAL)};
    centred_ensemble(centre, increments.col(0),
                     bounds); // Rejects bad bounds before any file is made.

    std::error_code error;
    create_directories(given.output, error);
    internal::require(!error, "cannot create the directory {}: {}", given.output.string(),
                      error.message());
    Names names;
    for (std::size_t member = 0; member < 2 * increments.n_cols; ++member) {
        names.push_back(fmt::format("{}{:03}{}", member % 2 == 0 ? "plus" : "minus", member / 2 + 1,
                                    state.extension()));
        check_output(given.output / names.back(), {given.state, given.perturbations});
    }

    // No member takes its name until all are written.
    const Path parts = io::unique_directory(given.output / ".part-");
    try {
        for (std::size_t member = 0; member < names.size(); ++member) {
            const arma::mat pair = centred_ensemble(centre, increments.col(member / 2), bounds);
            state.write_state(parts / names[member], {pair.colptr(member % 2), pair.n_rows});
        }
        for (const std::string& name : names) {
            io::publish(parts / name, given.output / name);
        }
    } catch (...) {
        remove_all(parts, error);
        throw;
    }
    remove(parts);
    fmt::print("Wrote {} members to {}: {} to {}.\n", names.size(), given.output.string(),
               names.front(), names.back());
    if (exists(given.output /
               fmt::format("plus{:03}{}", increments.n_cols + 1, state.extension()))) {
        warn("the directory also holds further members, from an earlier ensemble");
    }
}

class EnsembleCommand : public Command {
  public:
    void declare(Parser& parser) override {
        parser.examples = "  wingbeat ensemble analysis.nc fast.nc --min q=0 --output members";
        parser.path("STATE", given_.state, "The centre of the ensemble").required();
        parser.path("PERTURBATIONS", given_.perturbations, "From wingbeat perturb").required();
        parser.path("-o,--output", given_.output, "For plus001, minus001 and so on")
            .shown_as("DIR")
            .required();
        parser.list("--variables", given_.variables, "NAME", "Default: those of PERTURBATIONS");
        parser.list("--min", given_.lower, "[NAME=]X",
                    "A lower bound, for one variable or for all");
        parser.list("--max", given_.upper, "[NAME=]X", "An upper bound");
        parser.positive("--scale", given_.scale, "Multiply the perturbations (1)");
    }

    void run() override { run_ensemble(given_); }

  private:
    EnsembleArguments given_;
};

} // namespace

std::unique_ptr<Command> ensemble_command() { return std::make_unique<EnsembleCommand>(); }

} // namespace wingbeat::cli
