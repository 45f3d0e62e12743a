#include "cli/commands.hpp"
#include "cli/perturb/model.hpp"
#include "runner/progress.hpp"
#include "runner/rank_pool.hpp"

namespace wingbeat::cli {

using MakeTopic = std::unique_ptr<Topic>();
MakeTopic state_topic, norm_topic, method_topic, output_topic, summary_topic, picture_topic;

namespace {

/// They take each step in this order, after the state and the model.
constexpr std::array topic_table{norm_topic, method_topic, output_topic, summary_topic,
                                 picture_topic};

constexpr const char* perturb_examples =
    R"(  wingbeat perturb state.npy --model lorenz96 --time 0.2 --amplitude 0.015 --output fast.npy
  wingbeat perturb analysis.nc --run './model {in} {out}' --norm energy --amplitude t=0.5 \
      --region lat=30:80,lon=-60:20 --runs 30 --workdir work --output fast.nc --plot fast.png)";

void check_outputs(const Job& job) {
    std::vector<Path> used = job.reads;
    for (const Path& output : job.writes) {
        check_output(output, used);
        used.push_back(output);
    }
}

/// A change of the end state can be measured through a transform only beside the control.
void keep_control(Job& job) {
    job.problem.model = [&job, model = job.problem.model](arma::mat states) {
        states = model(std::move(states));
        if (job.control.is_empty()) {
            job.control = states.col(0);
        }
        return states;
    };
    if (job.problem.records) {
        job.problem.records = [&job, model = job.problem.records](arma::mat states) {
            arma::cube records = model(std::move(states));
            if (job.control.is_empty()) {
                job.control = records.slice(0).tail_cols(1);
            }
            return records;
        };
    }
}

Result search(Job& job) {
    if (job.problem.norm.transform && job.options.evolved) {
        keep_control(job);
    }
    std::optional<io::WorkDirectory> work;
    if (!job.options.workdir.empty()) {
        work.emplace(job.options.workdir, job.inputs);
    }
    std::ranges::for_each(job.warnings, warn);
    io::Progress progress("forecasts");
    job.options.progress = [&](std::size_t done, std::size_t planned) {
        progress.show(done, planned);
    };
    job.options.on_warning = warn;
    Result result = perturb(job.problem, job.options);
    result.warnings.insert(result.warnings.end(), job.warnings.begin(), job.warnings.end());
    return result;
}

class PerturbCommand : public Command {
  public:
    PerturbCommand() {
        for (MakeTopic* make : topic_table) {
            topics_.push_back(make());
        }
    }

    void declare(Parser& parser) override {
        parser.examples = perturb_examples;
        for (const auto& topic : topics_) {
            topic->declare(parser);
        }
    }

    void run() override {
        const io::RankPool ranks(model_->jobs());
        if (ranks.leads()) {
            lead(ranks);
        } else {
            std::optional<io::StateFile> state;
            ranks.serve([&] { return model_->forecasters(state.emplace(read_state())); });
        }
    }

  private:
    io::StateFile read_state() {
        StateRequest request;
        for (const auto& topic : topics_) {
            topic->choose(request);
        }
        return {request.paths, request.selection};
    }

    void lead(const io::RankPool& ranks) {
        const io::StateFile state = read_state();
        Job job{state};
        for (const auto& topic : topics_) {
            topic->prepare(job);
        }
        check_outputs(job);
        io::connect(job.problem, ranks.share(model_->forecasters(state), state.size()),
                    [&](const std::string& warning) { warn(job.warnings.emplace_back(warning)); });
        Result result = search(job);
        std::ranges::copy(option_warnings, std::back_inserter(result.warnings));
        for (const auto& topic : topics_) {
            topic->finish(job, result);
        }
    }

    std::shared_ptr<ModelTopic> model_ = std::make_shared<ModelTopic>();
    std::vector<std::shared_ptr<Topic>> topics_{state_topic(), model_};
};

} // namespace

std::unique_ptr<Command> perturb_command() { return std::make_unique<PerturbCommand>(); }

} // namespace wingbeat::cli
