// What goes to standard output.
#include "cli/perturb/topic.hpp"
#include "fields/statistics.hpp"

#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

namespace wingbeat::cli {
namespace {

using Json = nlohmann::ordered_json;
using io::Sizes, io::VariableSizes;

std::vector<VariableSizes> sizes_of(const Job& job, const Result& result, std::size_t vector) {
    return io::sizes_of(
        job.state, job.stacked, job.problem.norm, result.perturbations.unsafe_col(vector),
        result.evolved.is_empty() ? arma::vec() : result.evolved.unsafe_col(vector), job.control);
}

Names perturbed_names(const Job& job) {
    return io::perturbed_names(job.state, job.stacked, job.problem.norm);
}

Json json_of(const arma::vec& values) { return io::Values(values.begin(), values.end()); }

Json json_of(const Sizes& sizes) {
    return {{"rms", sizes.rms}, {"peak", sizes.peak}, {"share", sizes.share}};
}

void print_json(const Job& job, const Result& result) {
    Json object{{"method", name_of(result.method)},
                {"singular_values", json_of(result.singular_values)},
                {"growth", json_of(result.growth)},
                {"model_runs", result.model_runs},
                {"dimension", result.dimension},
                {"stop_reason", result.stop_reason},
                {"explanation", result.explanation},
                {"warnings", result.warnings},
                {"variables", perturbed_names(job)},
                {"notes", job.notes},
                {"growth_by_run", json_of(result.growth_by_run)}};
    for (const auto& [name, value] : {std::pair("residual", result.residual),
                                      {"prediction_error", result.prediction_error},
                                      {"noise", result.noise},
                                      {"adjoint_mismatch", result.adjoint_mismatch},
                                      {"floor", result.floor}}) {
        if (value) {
            object[name] = *value;
        }
    }
    for (std::size_t vector = 0; vector < result.growth.n_elem; ++vector) {
        for (const VariableSizes& sizes : sizes_of(job, result, vector)) {
            Json& entry = object["statistics"][vector][sizes.name];
            entry = {{"units", sizes.units}, {"before", json_of(sizes.before)}};
            if (sizes.after) {
                entry["after"] = json_of(*sizes.after);
            }
        }
    }
    fmt::print("{}\n", object.dump(-1, ' ', false, Json::error_handler_t::replace));
}

void print_checks(const Result& result) {
    if (result.prediction_error) {
        fmt::print("Prediction of a new forecast: off by {:.1f}%\n",
                   100 * *result.prediction_error);
    }
    if (result.adjoint_mismatch) {
        fmt::print("Mismatch of the adjoint in the dot product identity: {:.2f}%\n",
                   100 * *result.adjoint_mismatch);
    }
    if (result.noise) {
        fmt::print("Noise between two controls: {:.3g} of the amplitude\n", *result.noise);
    }
    if (result.floor) {
        fmt::print("Floor of the model's response: {:.3g} in the norm\n", *result.floor);
    }
}

void print_sizes(const std::vector<VariableSizes>& variables) {
    const auto label = [](const VariableSizes& sizes) {
        return sizes.units.empty() ? sizes.name : fmt::format("{} ({})", sizes.name, sizes.units);
    };
    const auto columns = [](const Sizes& sizes) {
        return fmt::format("{:13.3g}{:10.3g}{:7.1f}%", sizes.rms, sizes.peak, 100 * sizes.share);
    };
    std::size_t width = 8;
    for (const VariableSizes& sizes : variables) {
        width = std::max(width, label(sizes).size());
    }
    fmt::print("\n  {:{}}   rms before      peak   share{}\n", "vector 1", width,
               variables.front().after ? "    rms after      peak   share" : "");
    for (const VariableSizes& sizes : variables) {
        fmt::print("  {:{}}{}{}\n", label(sizes), width, columns(sizes.before),
                   sizes.after ? columns(*sizes.after) : "");
    }
}

void print_summary(const Job& job, const Result& result) {
    if (job.state.named()) {
        fmt::print("Variables: {}\n", fmt::join(perturbed_names(job), ", "));
    }
    fmt::print("Method: {}\nForecasts: {}\n", result.explanation, result.model_runs);
    print_checks(result);
    fmt::print("\n  vector   measured growth   predicted\n");
    const auto number = [](double value) {
        return value < 1e6 ? fmt::format("{:.5f}", value) : fmt::format("{:.4g}", value);
    };
    for (arma::uword index = 0; index < result.growth.n_elem; ++index) {
        fmt::print("  {:6}   {:>15}   {:>9}\n", index + 1, number(result.growth(index)),
                   number(result.singular_values(index)));
    }
    print_sizes(sizes_of(job, result, 0));
    fmt::print("\nThe measured growth is a lower bound on the best growth. Wrote {}.\n",
               job.writes.front().string());
}

class SummaryTopic : public Topic {
  public:
    void declare(Parser& parser) override {
        parser.flag("--json", json_, "Print the result as one JSON object").common();
    }

    void prepare(Job& job) override {
        // The sizes at the end take memory, so under a limit they come only with --evolved.
        job.options.evolved = job.options.evolved || job.options.memory == 0;
        for (const std::string& note : job.notes) {
            fmt::print(json_ ? stderr : stdout, "{}\n", note);
        }
        std::fflush(stdout);
    }

    void finish(const Job& job, const Result& result) override {
        json_ ? print_json(job, result) : print_summary(job, result);
    }

  private:
    bool json_ = false;
};

} // namespace

std::unique_ptr<Topic> summary_topic() { return std::make_unique<SummaryTopic>(); }

} // namespace wingbeat::cli
