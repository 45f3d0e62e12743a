// The files of increments.
#include "cli/perturb/topic.hpp"

namespace wingbeat::cli {
namespace {

void expect_increments(Job& job, const Path& path) {
    check_output(path, job.reads);
    job.state.check_increments(path, std::min(job.options.count, job.state.size()));
    job.writes.push_back(path);
}

void write_increments(const Job& job, const Path& path, arma::mat increments) {
    job.state.write_increments(path, {increments.memptr(), increments.n_elem});
}

class OutputTopic : public Topic {
  public:
    void declare(Parser& parser) override {
        parser.group = "The result";
        parser.path("-o,--output", output_, "For the perturbations: .npy, .nc or .txt").required();
        parser.path("--evolved", evolved_, "For what each grows into, laid out like --output");
    }

    void prepare(Job& job) override {
        expect_increments(job, output_);
        if (!evolved_.empty()) {
            expect_increments(job, evolved_);
            job.options.evolved = true;
        }
    }

    void finish(const Job& job, const Result& result) override {
        write_increments(job, output_, result.perturbations);
        if (!evolved_.empty()) {
            write_increments(job, evolved_, result.evolved);
        }
    }

  private:
    Path output_;
    Path evolved_;
};

} // namespace

std::unique_ptr<Topic> output_topic() { return std::make_unique<OutputTopic>(); }

} // namespace wingbeat::cli
