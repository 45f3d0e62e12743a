#include "cli/search/model.hpp"

#include "models/atmosphere/any_grid.hpp"

namespace wingbeat::cli {

namespace {

/// For the work directory.
std::string description_of(const models::Choice& choice) {
    const auto number = [](const std::string& text, const char* otherwise) {
        const models::Duration time(text.empty() ? otherwise : text, "");
        return time.unit ? time.seconds() / 3600 : time.number;
    };
    return fmt::format("{} {} {} {} {}{}", choice.name, number(choice.time, "1"),
                       number(choice.dt, "0.01"), choice.forcing, choice.setup,
                       choice.truncation > 0 ? fmt::format(" T{}", choice.truncation) : "");
}

} // namespace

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
    declare_built_in(parser, choice_).excludes("--run");
    parser.count("--jobs", program_.jobs, "Forecasts to run at once (1)").common();
    parser.path("--workdir", program_.workdir, "Keep the forecasts of --run here, to resume")
        .shown_as("DIR")
        .common();
    parser.group = "The method";
    parser.text("--method", method_, "NAME",
                "auto, learned, stand-in, adjoint, local, arnoldi or full");
}

const Problem& ModelOptions::built_in_problem(const StateFile& state) {
    if (!built_in_problem_) {
        choice_.threads = program_.jobs;
        choice_.adjoint = wants_own_adjoint();
        built_in_problem_ = models::built_in_named(choice_.name).problem(choice_, state, remarks_);
    }
    return *built_in_problem_;
}

Forecasters ModelOptions::forecasters(const StateFile& state) {
    Forecasters found;
    if (built_in()) {
        Problem problem = built_in_problem(state);
        problem.state = state.data().values;
        found = in_process(problem);
    } else {
        require(!wants_own_adjoint(), "--method adjoint needs --adjoint 'PROGRAM {{in}} {{out}}'");
        found = outside_program(state, program_);
    }
    if (!adjoint_.empty()) {
        ProgramOptions options = program_;
        options.command = adjoint_;
        found.adjoint = outside_adjoint(state, options);
    }
    return found;
}

void ModelOptions::prepare(Job& job) {
    if (built_in()) {
        job.problem = built_in_problem(job.state);
        job.stacked = models::built_in_named(choice_.name).variables;
    }
    job.options.method = method_.empty() ? std::nullopt : std::optional(method_named(method_));
    job.options.workdir = program_.workdir;
    // Our copy of the state, and either a file in passing or the scratch of a built-in model.
    job.own_memory = (built_in() ? 1 + 4 * program_.jobs : 3) * job.state.size() * sizeof(double);
    job.reads.push_back(program_.workdir);
    job.inputs.insert({{"--model", built_in() ? description_of(choice_) : ""},
                       {"--run", program_.command},
                       {"--records", choice_.records > 0 ? std::to_string(choice_.records) : ""},
                       {"--adjoint", adjoint_},
                       {"--run-input", joined(program_.inputs)},
                       {"--run-output", joined(program_.outputs)},
                       {"--method", method_}});
}

void ModelOptions::add_stand_ins(Job& job) {
    if (!built_in()) {
        job.problem.stand_ins = models::atmosphere::stand_ins_by_method(
            method_, job.options.runs > 0 || job.wants_transpose, choice_, job.state,
            [&times = job.output_times] { return times.window; }, remarks_);
    }
    job.remarks.add(remarks_);
}

} // namespace wingbeat::cli
