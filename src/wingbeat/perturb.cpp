#include "wingbeat/perturb.hpp"

#include "wingbeat/methods/search.hpp"
#include "wingbeat/support/require.hpp"

#include <array>

namespace wingbeat {
namespace {

constexpr std::array<std::string_view, 6> method_names{"arnoldi", "full",    "local",
                                                       "auto",    "learned", "adjoint"};

/// Above these shares, the result deserves a warning.
constexpr double growth_mismatch = 0.1;
constexpr double noise_share = 0.01;
constexpr double poor_prediction = 0.3;

SingularVectors run_method(internal::Search& search) {
    switch (search.method) {
    case Method::arnoldi:
        return internal::search_arnoldi(search);
    case Method::full:
        return internal::search_full(search);
    case Method::local:
        return internal::search_local(search);
    case Method::automatic:
        return internal::search_automatic(search);
    default:
        break;
    }
    internal::reject("there is no method number {}", static_cast<int>(search.method));
}

std::vector<std::string> warnings_about(const Result& result, const Options& options) {
    std::vector<std::string> warnings;
    const arma::vec mismatch = arma::abs(result.growth - result.singular_values);
    const double scale = std::max(result.growth.max(), result.singular_values.max());
    // The square H leaves out part of the growth, so it predicts too little by design.
    const bool predicts = options.hessenberg == Hessenberg::rectangular || !result.residual;
    if (predicts && mismatch.max() > growth_mismatch * scale) {
        const arma::uword worst = mismatch.index_max();
        warnings.push_back(fmt::format(
            "perturbation {} grew by {:.4g}, far from the predicted {:.4g}: the amplitude is too "
            "large for the model to respond linearly, or too small for its noise",
            worst + 1, result.growth(worst), result.singular_values(worst)));
    }
    if (scale == 0) {
        warnings.emplace_back("every forecast equals the control: the model ignores its input, its "
                              "output is stale, or the amplitude is lost in rounding");
    }
    if (const double noise = result.noise.value_or(0); noise > noise_share * result.growth.max()) {
        warnings.push_back(
            fmt::format("the model is not repeatable: two control runs differ by "
                        "{:.3g} times the amplitude, and that noise counts as growth",
                        noise));
    }
    if (const double error = result.prediction_error.value_or(0); error > poor_prediction) {
        warnings.push_back(fmt::format(
            "local probing missed a new forecast by {:.0f}%: perturbations spread further than the "
            "spacing; allow more runs, mark periodic axes, shorten the window or use block Arnoldi",
            100 * error));
    }
    return warnings;
}

} // namespace

std::string_view name_of(Method method) {
    return method_names.at(static_cast<std::size_t>(method));
}

Method method_named(std::string_view name) {
    const auto* found = std::ranges::find(method_names, name);
    internal::require(found != method_names.end(),
                      "there is no method '{}'; allowed are arnoldi, full, local and auto", name);
    return static_cast<Method>(found - method_names.begin());
}

Result perturb(const Problem& problem, const Options& options) {
    internal::Increments evolve(problem);
    internal::Search search(evolve, options);
    if (options.check_noise) {
        evolve.repeat_control();
    }
    if (options.progress) {
        const std::size_t useful =
            search.method == Method::local ? search.budget : evolve.space().total;
        const std::size_t planned = std::min(search.budget, useful) + search.overhead;
        evolve.report_to(
            [&options, planned](std::size_t done) { options.progress(done, planned); });
    }

    SingularVectors best = run_method(search);
    Result result = std::move(search.result);
    result.singular_values = best.values;
    result.growth = evolve.space().column_norms(evolve(best.vectors));
    result.perturbations =
        evolve.coordinates().increments_along(std::move(best.vectors), problem.amplitude);
    result.model_runs = evolve.runs();
    result.noise = evolve.noise();
    result.warnings = warnings_about(result, options);
    return result;
}

} // namespace wingbeat
