#include "cli/perturb/topic.hpp"
#include "cli/plot.hpp"

namespace wingbeat::cli {
namespace {

class PictureTopic : public Topic {
  public:
    void declare(Parser& parser) override {
        parser.path("--plot", path_, "Draw the first perturbation: .png, .svg or .pdf").common();
    }

    void prepare(Job& job) override {
        if (!path_.empty()) {
            check_plot(path_);
            job.writes.push_back(path_);
            job.options.evolved = true;
        }
    }

    void finish(const Job& job, const Result& result) override {
        if (!path_.empty()) {
            plot(path_, result, job.state.data(), job.problem.norm);
        }
    }

  private:
    Path path_;
};

} // namespace

std::unique_ptr<Topic> picture_topic() { return std::make_unique<PictureTopic>(); }

} // namespace wingbeat::cli
