#include "cli/search/model.hpp"

#include "models/atmosphere/any_grid.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::cli {

void ModelOptions::declare(Parser& parser) {
    parser.group = "Your model";
    parser.text("--run", program_.command, "COMMAND", "Your model: reads {in} and writes {out}")
        .common();
    parser.text("--adjoint", adjoint_, "COMMAND",
                "Applies the model's transpose to {in}, into {out}");
    const auto file_option = [&](const char* name, Names& values, const char* help) {
        parser.texts(name, values, "PATH", help).needs("--run");
    };
    file_option("--run-input", program_.inputs, "Where the model reads a file of STATE, for {in}");
    file_option("--run-output", program_.outputs, "What it writes, for {out}; may hold * and ?");
    file_option("--copy", program_.copied, "Give each forecast its own copy of this");
    file_option("--share", program_.shared, "Let all forecasts write to this");
    parser.positive("--timeout", program_.timeout, "Seconds allowed for each forecast");
    built_in_.declare(parser).excludes("--run");
    parser.count("--jobs", program_.jobs, "Forecasts to run at once (1)").common();
    parser.path("--workdir", program_.workdir, "Keep the forecasts of --run here, to resume")
        .shown_as("DIR")
        .common();
    parser.group = "The method";
    parser.text("--method", method_, "NAME",
                "auto, learned, stand-in, adjoint, local, arnoldi or full");
}

void ModelOptions::choose(StateRequest& request) {
    built_in_.select(request.paths.front(), request.selection);
}

// A built-in model lends a counted adjoint only on request: the others do without one.
bool ModelOptions::wants_own_adjoint() const {
    return adjoint_.empty() && method_ == name_of(Method::adjoint);
}

const Problem& ModelOptions::built_in_problem(const io::StateFile& state) {
    if (!built_in_problem_) {
        built_in_problem_ = built_in_.problem(state, program_.jobs, wants_own_adjoint(), remarks_);
    }
    return *built_in_problem_;
}

io::Forecasters ModelOptions::forecasters(const io::StateFile& state) {
    io::Forecasters found;
    if (built_in_.chosen()) {
        Problem problem = built_in_problem(state);
        problem.state = state.data().values;
        found = io::in_process(problem);
    } else {
        internal::require(!wants_own_adjoint(),
                          "--method adjoint needs --adjoint 'PROGRAM {{in}} {{out}}'");
        found = io::outside_program(state, program_);
    }
    if (!adjoint_.empty()) {
        io::ProgramOptions options = program_;
        options.command = adjoint_;
        found.adjoint = io::outside_adjoint(state, options);
    }
    return found;
}

void ModelOptions::prepare(Job& job) {
    if (built_in_.chosen()) {
        job.problem = built_in_problem(job.state);
        job.stacked = built_in_.model().variables;
    }
    job.options.method = method_.empty() ? std::nullopt : std::optional(method_named(method_));
    job.options.workdir = program_.workdir;
    // Our copy of the state, and either a file in passing or the scratch of a built-in model.
    job.own_memory =
        (built_in_.chosen() ? 1 + 4 * program_.jobs : 3) * job.state.size() * sizeof(double);
    job.reads.push_back(program_.workdir);
    const std::size_t records = built_in_.choice().records;
    job.inputs.insert({built_in_.chosen() ? std::pair("--model", built_in_.description())
                                          : std::pair("--run", program_.command),
                       {"--records", records > 0 ? std::to_string(records) : ""},
                       {"--adjoint", adjoint_},
                       {"--run-input", joined(program_.inputs)},
                       {"--run-output", joined(program_.outputs)},
                       {"--method", method_}});
}

void ModelOptions::add_stand_ins(Job& job) {
    if (!built_in_.chosen()) {
        job.problem.stand_ins = models::atmosphere::stand_ins_by_method(
            method_, job.options.runs > 0 || job.wants_transpose, built_in_.choice(), job.state,
            [&times = job.output_times] { return times.window; }, remarks_);
    }
    job.add(remarks_);
}

} // namespace wingbeat::cli
