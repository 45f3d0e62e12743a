// Which values of which files are the state.
#include "cli/search/option_group.hpp"

namespace wingbeat::cli {
namespace {

class StateOptions : public OptionGroup {
    void declare(Parser& parser) override {
        parser.group = "The state";
        parser.paths("STATE", given_.paths, "Text, .npy, NetCDF or GRIB; one file or several")
            .required();
        declare_selection(parser, given_.selection, "The variables to perturb and measure");
        declare_pairs(parser, "--output-names", "NAME=OTHER",
                      "What the model's output calls a variable", [this](auto& name, auto& other) {
                          given_.selection.output_names[name] = other;
                          output_names_.push_back(name + '=' + other);
                      });
    }

    void choose(StateRequest& request) override { request = given_; }

    void prepare(Job& job) override {
        const StateFile& state = job.state;
        // Each file counts whole, because its other fields reach the model too.
        const Names fingerprints =
            mapped(state.paths(), [](const Path& path) { return fingerprint(path); });
        append(job.reads, state.paths());
        const Selection& selection = given_.selection;
        const auto text_of = [](auto index) { return index ? std::to_string(*index) : ""; };
        job.inputs.insert({{"the state", joined(fingerprints)},
                           {"--variables", joined(state.data().names())},
                           {"--record", text_of(selection.record)},
                           {"--member", text_of(selection.member)},
                           {"--perturb-times", state.has_earlier_times() ? "last" : ""},
                           {"--output-names", joined(output_names_)}});
    }

    StateRequest given_;
    Names output_names_;
};

} // namespace

std::unique_ptr<OptionGroup> state_options() { return std::make_unique<StateOptions>(); }

} // namespace wingbeat::cli
