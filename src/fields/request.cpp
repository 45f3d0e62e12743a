#include "fields/request.hpp"

#include "fields/quantities.hpp"
#include "fields/sphere.hpp"

namespace wingbeat::fields {
namespace {

/// The entries of the variable in all its tiles, or else of the state. With `option`, they must be
/// values at points.
std::vector<arma::span> entries_meant(const State& state, const Request& request,
                                      const std::optional<std::string>& name,
                                      std::string_view option) {
    std::vector<arma::span> spans;
    const auto meant = state.called(name.value_or(""));
    for (const Variable& variable : state.data().variables) {
        if (!name || contains(meant, &variable)) {
            require(option.empty() || !variable.spectral(),
                    "{} is for values at points, and '{}' holds spectral coefficients", option,
                    variable.name);
            spans.push_back(name ? entries_of(state, variable.name) : arma::span::all);
        }
    }
    return spans.empty() ? std::vector{entries_of(state, name_in(state, request, *name))} : spans;
}

arma::vec bound_from(const State& state, const Request& request, const Assignments& assignments,
                     const char* option, double none) {
    arma::vec bounds;
    for (const Assignment& given : assignments) {
        const std::string name = given.variable.value_or("");
        if (given.variable && state.named() && !called(state.catalogue(), name).empty() &&
            state.called(name).empty()) {
            continue;
        }
        if (bounds.is_empty()) {
            bounds = arma::vec(state.size(), arma::fill::value(none));
        }
        for (const arma::span& entries : entries_meant(state, request, given.variable, option)) {
            bounds(entries).fill(given.value);
        }
    }
    return bounds;
}

void warn_of_plain_norm(const State& state, const Request& request, Remarks& remarks) {
    const Variables& variables = state.data().variables;
    Names units;
    bool mixed = false;
    for (const Variable& variable : variables) {
        const auto change = conversion(variable, variables[0]);
        mixed |= !change || change->scale != 1 ||
                 is_unset(variable.units) != is_unset(variables[0].units);
        units.push_back(fmt::format("{} in '{}'", variable.name, variable.units));
        if (variable.spectral()) {
            remarks.warn(
                "the state holds spectral coefficients, and the sum of their squares is "
                "not that of the field on the globe; --weights or --euclidean settles that");
        }
    }
    if (mixed && request.variable_weights.empty()) {
        remarks.warn("the norm mixes different units without weights ({}); see --norm "
                     "and --variable-weights",
                     listed(units));
    }
}

arma::vec plain_weights(const State& state, const Request& request, Remarks& remarks) {
    arma::vec weights(state.size(), arma::fill::ones);
    for (const PerEntry& given : request.weights) {
        weights %= arma::vec(weights_in(state, given, remarks));
    }
    require(!request.area_weights || state.named(),
            "--area-weights needs the latitudes of a NetCDF or GRIB file; use --weights");
    for (const Variable& variable : state.data().variables) {
        if (request.area_weights) {
            weights(entries_of(state, variable.name)) %=
                arma::vec(area_weights(state, variable, remarks));
        }
    }
    if (request.weights.empty() && !request.euclidean) {
        warn_of_plain_norm(state, request, remarks);
    }
    return weights;
}

/// Empty if all are 1.
arma::vec norm_weights(const State& state, const Request& request, Remarks& remarks) {
    arma::vec weights = state.selection().norm.empty()
                            ? plain_weights(state, request, remarks)
                            : energy_weights(state, request.weights, remarks);
    for (const Assignment& given : request.variable_weights) {
        require(given.variable.has_value(), "--variable-weights takes NAME=NUMBER, not '{}'",
                given.value);
        require(given.value >= 0,
                "weights must not be negative, but one of --variable-weights is {}", given.value);
        for (const arma::span& entries : entries_meant(state, request, given.variable, "")) {
            weights(entries) *= given.value;
        }
    }
    for (std::size_t entry = 0; entry < state.size(); ++entry) {
        const double value = state.data().values[entry];
        weights[entry] = state.missing(entry) ? 0 : weights[entry];
        if (weights[entry] > 0 && !std::isfinite(value)) {
            reject("{} has {} at {}; give that point the weight 0 to leave it out", state.name(),
                   std::isnan(value) ? "NaN" : "Inf", state.data().place_of(entry));
        }
    }
    return arma::all(weights == 1) ? arma::vec() : weights;
}

void restrict_to(const State& state, const Region& region, const char* option,
                 const arma::vec& weights, arma::vec& mask, Remarks& remarks) {
    if (region.empty()) {
        return;
    }
    try {
        multiply(mask, mask_of(state, region));
    } catch (const std::invalid_argument& error) {
        reject("{}: {}", option, error.what());
    }
    const arma::uword inside = arma::accu((weights.is_empty() ? mask : mask % weights) > 0);
    require(inside > 0, "{}: no point that is measured lies in all of its ranges", option);
    remarks.notes.push_back(fmt::format("{} holds {} of {} values", option, inside, mask.n_elem));
}

/// Their sum with the squares of an increment is its mean square in the amplitude's variable.
arma::vec rms_weights(const State& state, const Request& request, const Norm& norm) {
    arma::vec weights(state.size());
    const std::optional<std::string>& name = request.amplitude.variable;
    for (const arma::span& entries :
         entries_meant(state, request, name, "--amplitude with a name")) {
        weights(entries).ones();
    }
    require(any_of(arma::uvec(arma::find(weights)), std::bind_front(perturbed, std::cref(norm))),
            "--amplitude is given for '{}', which is not perturbed anywhere", *name);
    weights(arma::find_nonfinite(arma::vec(state.data().values))).zeros();
    return weights / arma::accu(weights);
}

} // namespace

std::string name_in(const State& state, const Request& request, const std::string& name) {
    const auto index = index_of(request.stacked, name);
    const bool stacked = index && !state.named() && state.shape().at(0) == request.stacked.size();
    return stacked ? std::to_string(*index) : name;
}

Bounds bounds_of(const State& state, const Request& request) {
    return {bound_from(state, request, request.lower, "--min", -HUGE_VAL),
            bound_from(state, request, request.upper, "--max", HUGE_VAL)};
}

Remarks pose(const State& state, const Request& request, Problem& problem) {
    Remarks remarks{.warnings = state.warnings()};
    problem.state = state.data().values;
    problem.float32 = state.float32();
    Norm& norm = problem.norm;
    const std::string& energy = state.selection().norm;
    // A model's own norm is its total energy.
    if (!norm.transform || request.euclidean || request.area_weights || !request.weights.empty() ||
        !request.variable_weights.empty() || !(energy.empty() || energy == "energy")) {
        norm = {.weights = norm_weights(state, request, remarks)};
    }
    if (!request.target.sources.empty()) {
        Remarks ignored; // A masking tool leaves fill values outside the target.
        norm.target = weights_in(state, request.target, ignored);
    }
    restrict_to(state, request.region, "--region", norm.weights, norm.target, remarks);
    restrict_to(state, request.perturb_region, "--perturb-region", norm.weights, norm.source,
                remarks);
    if (!request.error.sources.empty()) {
        norm.error = errors_in(state, request.error, remarks);
    }
    problem.amplitude = request.amplitude.value;
    if (request.amplitude.variable) {
        problem.amplitude_weights = rms_weights(state, request, norm);
    }
    problem.bounds = bounds_of(state, request);
    Grid grid = grid_of(state, request, remarks);
    if (problem.grid.axes.empty()) {
        problem.grid = std::move(grid);
    }
    return remarks;
}

} // namespace wingbeat::fields
