#include "cli/summary.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace wingbeat::cli {
namespace {

void print_json(const Result& result) {
    nlohmann::ordered_json object{
        {"method", name_of(result.method)},
        {"singular_values",
         io::Values(result.singular_values.begin(), result.singular_values.end())},
        {"growth", io::Values(result.growth.begin(), result.growth.end())},
        {"model_runs", result.model_runs},
        {"dimension", result.dimension},
        {"stop_reason", result.stop_reason},
        {"explanation", result.explanation},
        {"warnings", result.warnings}};
    for (const auto& [name, value] : {std::pair("residual", result.residual),
                                      std::pair("prediction_error", result.prediction_error),
                                      std::pair("noise", result.noise)}) {
        if (value) {
            object[name] = *value;
        }
    }
    fmt::print("{}\n", object.dump());
}

} // namespace

void print_summary(const Result& result, const PerturbArguments& given,
                   const io::StateFile& state) {
    if (given.json) {
        print_json(result);
        return;
    }
    if (state.format() == io::Format::netcdf) {
        fmt::print("Variables: {}\n", fmt::join(state.data().names(), ", "));
    }
    fmt::print("Method: {}\nForecasts: {}\n", result.explanation, result.model_runs);
    if (result.prediction_error) {
        fmt::print("Prediction of a new forecast: off by {:.2g}%\n",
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
               given.output.string());
}

} // namespace wingbeat::cli
