// What goes to standard output.
#include "cli/perturb/topic.hpp"

#include <nlohmann/json.hpp>

namespace wingbeat::cli {
namespace {

void print_json(const Job& job, const Result& result) {
    nlohmann::ordered_json object{
        {"method", name_of(result.method)},
        {"singular_values",
         io::Values(result.singular_values.begin(), result.singular_values.end())},
        {"growth", io::Values(result.growth.begin(), result.growth.end())},
        {"model_runs", result.model_runs},
        {"dimension", result.dimension},
        {"stop_reason", result.stop_reason},
        {"explanation", result.explanation},
        {"warnings", result.warnings},
        {"variables", job.state.data().names()}};
    for (const auto& [name, value] : {std::pair("residual", result.residual),
                                      std::pair("prediction_error", result.prediction_error),
                                      std::pair("noise", result.noise)}) {
        if (value) {
            object[name] = *value;
        }
    }
    fmt::print("{}\n", object.dump());
}

void print_summary(const Job& job, const Result& result) {
    const io::StateFile& state = job.state;
    if (state.named()) {
        fmt::print("Variables: {}\n", fmt::join(state.data().names(), ", "));
    }
    fmt::print("Method: {}\nForecasts: {}\n", result.explanation, result.model_runs);
    if (result.prediction_error) {
        fmt::print("Prediction of a new forecast: off by {:.1f}%\n",
                   100 * *result.prediction_error);
    }
    if (result.noise) {
        fmt::print("Noise between two controls: {:.3g} of the amplitude\n", *result.noise);
    }
    fmt::print("\n  vector   measured growth   predicted\n");
    for (arma::uword index = 0; index < result.growth.n_elem; ++index) {
        fmt::print("  {:6}   {:15.5f}   {:9.5f}\n", index + 1, result.growth(index),
                   result.singular_values(index));
    }
    fmt::print("\nThe measured growth is a lower bound on the best growth. Wrote {}.\n",
               job.writes.front().string());
}

class SummaryTopic : public Topic {
  public:
    void declare(Parser& parser) override {
        parser.flag("--json", json_, "Print the result as one JSON object").common();
    }

    void prepare(Job& /*job*/) override {}

    void finish(const Job& job, const Result& result) override {
        json_ ? print_json(job, result) : print_summary(job, result);
    }

  private:
    bool json_ = false;
};

} // namespace

std::unique_ptr<Topic> summary_topic() { return std::make_unique<SummaryTopic>(); }

} // namespace wingbeat::cli
