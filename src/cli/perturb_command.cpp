#include "cli/commands.hpp"
#include "cli/perturb/model.hpp"
#include "runner/progress.hpp"
#include "runner/team.hpp"

namespace wingbeat::cli {

using MakeTopic = std::unique_ptr<Topic>();
MakeTopic norm_topic, grid_topic, method_topic, output_topic, summary_topic, picture_topic;

namespace {

/// They declare, prepare and finish in this order, after ModelTopic.
constexpr std::array topic_table{norm_topic,   grid_topic,    method_topic,
                                 output_topic, summary_topic, picture_topic};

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

Result search(Job& job) {
    std::optional<io::WorkDirectory> work;
    if (!job.options.workdir.empty()) {
        work.emplace(job.options.workdir, job.inputs);
    }
    for (const std::string& note : job.notes) {
        fmt::print(stderr, "{}\n", note);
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
        const io::Team team(model_->jobs());
        if (team.leads()) {
            lead(team);
        } else {
            std::optional<io::StateFile> state;
            team.assist([&] { return model_->forecasters(state.emplace(model_->read_state())); });
        }
    }

  private:
    void lead(const io::Team& team) {
        const io::StateFile state = model_->read_state();
        Job job{state};
        for (const auto& topic : topics_) {
            topic->prepare(job);
        }
        check_outputs(job);
        io::connect(job.problem, team.share(model_->forecasters(state), state.size()));
        const Result result = search(job);
        for (const auto& topic : topics_) {
            topic->finish(job, result);
        }
    }

    std::shared_ptr<ModelTopic> model_ = std::make_shared<ModelTopic>();
    std::vector<std::shared_ptr<Topic>> topics_{model_};
};

} // namespace

std::unique_ptr<Command> perturb_command() { return std::make_unique<PerturbCommand>(); }

} // namespace wingbeat::cli
