#include "cli/perturb/model.hpp"

#include "wingbeat/support/require.hpp"

namespace wingbeat::cli {

void ModelTopic::declare(Parser& parser) {
    parser.path("STATE", state_, "Text, .npy or NetCDF").required();
    parser.text("--run", program_.command, "COMMAND", "Your model: reads {in} and writes {out}")
        .common();
    built_in_.declare(parser).excludes("--run");
    parser.group = "The state";
    parser.list("--variables", variables_, "NAME", "The variables to perturb and measure");
    parser.group = "Your model";
    parser.count("--jobs", program_.jobs, "Forecasts to run at once (1)").common();
    parser.path("--workdir", program_.workdir, "Keep the forecasts of --run here, to resume")
        .shown_as("DIR")
        .common();
    parser.positive("--timeout", program_.timeout, "Seconds allowed for each forecast");
}

io::StateFile ModelTopic::read_state() const {
    internal::require(!program_.command.empty() || built_in_.chosen(),
                      "name a model: --run 'PROGRAM {{in}} {{out}}', or --model with --time");
    return io::StateFile(state_, built_in_.variables_in(state_, variables_));
}

io::Forecasters ModelTopic::forecasters(const io::StateFile& state) const {
    if (!built_in_.chosen()) {
        return io::outside_program(state, program_);
    }
    Problem problem = built_in_.problem(state, program_.jobs);
    problem.state = state.data().values;
    return io::in_process(problem);
}

void ModelTopic::prepare(Job& job) {
    if (built_in_.chosen()) {
        job.problem = built_in_.problem(job.state, program_.jobs);
        job.inputs["--model"] = built_in_.description();
        if (built_in_.records() > 0) {
            job.inputs["--records"] = std::to_string(built_in_.records());
        }
    } else {
        job.inputs["--run"] = program_.command;
    }
    job.problem.state = job.state.data().values;
    job.problem.float32 = float32_of(job.state);
    job.options.refuse_stale = true;
    job.options.workdir = program_.workdir;
    // Our copy of the state, and either a file in passing or the scratch of a built-in model.
    job.own_memory =
        (built_in_.chosen() ? 1 + 4 * program_.jobs : 3) * job.state.size() * sizeof(double);
    job.reads.insert(job.reads.end(), {state_, program_.workdir});
    // The file counts whole, because its other fields reach the model too.
    job.inputs["the state"] = io::fingerprint(state_);
    job.inputs["--variables"] = joined(job.state.data().names());
}

} // namespace wingbeat::cli
