#include "cli/search/search_command.hpp"

#include "runner/progress.hpp"
#include "runner/rank_pool.hpp"

namespace wingbeat::cli {

using MakeGroup = std::unique_ptr<OptionGroup>();
MakeGroup state_options, norm_options, method_options;

/// The groups take each step in this order.
SearchCommand::SearchCommand()
    : groups_{state_options(), model_, norm_options(), method_options()} {}

void SearchCommand::declare(Parser& parser) {
    for (const auto& group : groups_) {
        group->declare(parser);
    }
    parser.group = "The result";
    parser.flag("--json", json_, "Print the result as one JSON object").common();
    parser.flag("--verbose", verbose_, "Also say why the method was chosen, and what was checked");
}

void SearchCommand::run() {
    const RankPool ranks(model_->jobs());
    std::optional<StateFile> state;
    const auto read_state = [&]() -> const StateFile& {
        require(model_->chosen(),
                "name a model: --run 'PROGRAM {{in}} {{out}}', or --model with --time");
        StateRequest request;
        for_each(groups_, [&](const auto& group) { group->choose(request); });
        return state.emplace(request.paths, request.selection);
    };
    if (!ranks.leads()) {
        ranks.serve([&] { return model_->forecasters(read_state()); });
        return;
    }
    Job job{.state = read_state(), .json = json_, .verbose = verbose_};
    for (const auto& group : groups_) {
        group->prepare(job);
    }
    prepare(job);
    model_->add_stand_ins(job);
    std::vector<Path> used = job.reads;
    for (const Path& output : job.writes) {
        check_output(output, used);
        used.push_back(output);
    }
    connect(job.problem, ranks.share(model_->forecasters(job.state), job.state.size()),
            job.output_times,
            [&](const std::string& warning) { warn(job.remarks.warnings.emplace_back(warning)); });
    Result result = solve_with_progress(job);
    append(result.warnings, job.remarks.warnings);
    append(result.warnings, option_warnings);
    for (const auto& group : groups_) {
        group->finish(job, result);
    }
    write(job, result);
}

Result SearchCommand::solve_with_progress(Job& job) {
    std::optional<WorkDirectory> work;
    if (!job.options.workdir.empty()) {
        work.emplace(job.options.workdir, job.inputs);
    }
    for (const std::string& note : job.remarks.notes) {
        fmt::print(json_ ? stderr : stdout, "{}\n", note);
    }
    std::fflush(stdout);
    for_each(job.remarks.warnings, warn);
    Progress progress("forecasts");
    job.options.progress = std::bind_front(&Progress::show, &progress);
    job.options.on_warning = warn;
    return solve(job);
}

} // namespace wingbeat::cli
