// Which values of which files are the state.
#include "cli/perturb/topic.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::cli {
namespace {

class StateTopic : public Topic {
  public:
    void declare(Parser& parser) override {
        parser.group = "The state";
        parser.paths("STATE", given_.paths, "Text, .npy, NetCDF or GRIB; one file or several")
            .required();
        parser.list("--variables", given_.selection.variables, "NAME",
                    "The variables to perturb and measure");
        parser.index("--record", given_.selection.record,
                     "Of several times in STATE: from 0, or back from -1");
        parser.list("--output-names", output_names_, "NAME=OTHER",
                    "What the model's output calls a variable");
    }

    void choose(StateRequest& request) override {
        request = given_;
        for (const std::string& text : output_names_) {
            const std::size_t sign = text.find('=');
            internal::require(sign > 0 && sign < text.size() - 1,
                              "--output-names takes NAME=OTHER, not '{}'", text);
            request.selection.output_names[text.substr(0, sign)] = text.substr(sign + 1);
        }
    }

    void prepare(Job& job) override {
        const io::StateFile& state = job.state;
        job.problem.state = state.data().values;
        job.problem.float32 = float32_of(state);
        job.warnings = state.warnings();
        // Each file counts whole, because its other fields reach the model too.
        Names fingerprints;
        for (const Path& path : state.paths()) {
            fingerprints.push_back(io::fingerprint(path));
            job.reads.push_back(path);
        }
        const std::optional<long>& record = given_.selection.record;
        job.inputs.insert({{"the state", joined(fingerprints)},
                           {"--variables", joined(state.data().names())},
                           {"--record", record ? std::to_string(*record) : ""},
                           {"--output-names", joined(output_names_)}});
    }

  private:
    StateRequest given_;
    Names output_names_;
};

} // namespace

std::unique_ptr<Topic> state_topic() { return std::make_unique<StateTopic>(); }

} // namespace wingbeat::cli
