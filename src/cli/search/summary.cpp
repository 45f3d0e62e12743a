// What goes to standard output. Each command adds its own results.
#include "cli/search/search_command.hpp"

#include "cli/text.hpp"
#include "fields/statistics.hpp"

#include <fmt/ranges.h>

namespace wingbeat::cli {
namespace {

std::string number(double value) {
    return std::isnan(value) ? "-"
                             : fmt::format(fmt::runtime(value < 1e6 ? "{:.5f}" : "{:.4g}"), value);
}

} // namespace

void print_sizes(const Job& job, const Result& result, const std::string& heading) {
    const std::vector<VariableSizes> variables =
        sizes_of(job.state, job.stacked, job.problem.norm, result, 0);
    const auto columns = [](const Sizes& sizes) {
        return fmt::format("{:13.3g}{:10.3g}{:7.1f}%", sizes.rms, sizes.peak, 100 * sizes.share);
    };
    std::size_t width = heading.size();
    for (const VariableSizes& sizes : variables) {
        width = std::max(width, with_units(sizes.name, sizes.units).size());
    }
    fmt::print("\n  {:{}}   rms before      peak   share{}\n", heading, width,
               variables.front().after ? "    rms after      peak   share" : "");
    for (const VariableSizes& sizes : variables) {
        fmt::print("  {:{}}{}{}\n", as_utf8(with_units(sizes.name, sizes.units)), width,
                   columns(sizes.before), sizes.after ? columns(*sizes.after) : "");
    }
}

void print_search(const Job& job, const Result& result) {
    if (job.state.named()) {
        fmt::print("Variables: {}\n",
                   fmt::join(perturbed_names(job.state, job.stacked, job.problem.norm), ", "));
    }
    fmt::print("Method: {}\nForecasts: {}\n", result.headline, result.model_runs);
    const auto tell = [](bool wanted, const char* sentence, std::optional<double> value,
                         double scale) {
        if (wanted && value) {
            fmt::print(fmt::runtime(sentence), scale * *value);
        }
    };
    if (job.verbose) {
        fmt::print("Details: {}\n", result.explanation);
    }
    tell(true, "Two runs of the control differ by {:.3g} times the amplitude.\n", result.noise, 1);
    tell(job.verbose, "The method predicted a new forecast to within {:.1f}%.\n",
         result.prediction_error, 100);
    tell(job.verbose, "The adjoint misses the dot product identity by {:.2f}%.\n",
         result.adjoint_mismatch, 100);
    tell(job.verbose,
         "Even the smallest change of the input moves the output by {:.3g} in the norm.\n",
         result.floor, 1);
}

void print_growth(const Result& result) {
    const bool predicts = arma::any(result.predicted >= 0);
    fmt::print("\n  vector   measured growth{}\n", predicts ? "   predicted" : "");
    for (arma::uword index = 0; index < result.growth.n_elem; ++index) {
        fmt::print("  {:6}   {:>15}{}\n", index + 1, number(result.growth(index)),
                   predicts ? fmt::format("{:>12}", number(result.predicted(index))) : "");
    }
}

Json json_of(const Job& job, const Result& result) {
    const auto list = [](const arma::vec& values) { return Values(values.begin(), values.end()); };
    Json object{{"method", name_of(result.method)},
                {"singular_values", list(result.singular_values)},
                {"growth", list(result.growth)},
                {"predicted", list(result.predicted)}, // NaN is written as null.
                {"model_runs", result.model_runs},
                {"dimension", result.dimension},
                {"stop_reason", result.stop_reason},
                {"headline", result.headline},
                {"explanation", result.explanation},
                {"warnings", result.warnings},
                {"variables", perturbed_names(job.state, job.stacked, job.problem.norm)},
                {"notes", job.remarks.notes},
                {"growth_by_run", list(result.growth_by_run)}};
    for (const auto& [name, value] : {std::pair("residual", result.residual),
                                      {"prediction_error", result.prediction_error},
                                      {"noise", result.noise},
                                      {"adjoint_mismatch", result.adjoint_mismatch},
                                      {"floor", result.floor}}) {
        if (value) {
            object[name] = *value;
        }
    }
    const auto three = [](const Sizes& sizes) {
        return Json{{"rms", sizes.rms}, {"peak", sizes.peak}, {"share", sizes.share}};
    };
    for (std::size_t vector = 0; vector < result.perturbations.n_cols; ++vector) {
        for (const VariableSizes& sizes :
             sizes_of(job.state, job.stacked, job.problem.norm, result, vector)) {
            Json& entry = object["statistics"][vector][sizes.name];
            entry = {{"units", as_utf8(sizes.units)}, {"before", three(sizes.before)}};
            if (sizes.after) {
                entry["after"] = three(*sizes.after);
            }
        }
    }
    return object;
}

void print_json(const Json& object) {
    fmt::print("{}\n", object.dump(-1, ' ', false, Json::error_handler_t::replace));
}

} // namespace wingbeat::cli
