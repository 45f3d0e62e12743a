#include "fields/request.hpp"

#include "fields/energy.hpp"
#include "fields/quantities.hpp"
#include "fields/sphere.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::fields {
namespace {

/// Calls visit(entry) for each entry of the variable in all its tiles, or else of the state. With
/// `option`, they must be values at points.
template <class Visit>
void for_each_entry(const State& state, const Request& request,
                    const std::optional<std::string>& name, std::string_view option, Visit visit) {
    std::vector<std::pair<std::size_t, std::size_t>> ranges(name ? 0 : 1, {0, state.size()});
    const auto meant = state.called(name.value_or(""));
    for (const Variable& variable : state.data().variables) {
        if (name && std::ranges::count(meant, &variable) > 0) {
            ranges.push_back(state.range_of(variable.name));
        } else if (name) {
            continue;
        }
        internal::require(option.empty() || !variable.spectral(),
                          "{} is for values at points, and '{}' holds spectral coefficients",
                          option, variable.name);
    }
    if (name && ranges.empty()) {
        const auto index = std::ranges::find(request.stacked, *name) - request.stacked.begin();
        const bool stacked = !state.named() && index < std::ssize(request.stacked) &&
                             state.shape().at(0) == request.stacked.size();
        ranges.push_back(state.range_of(stacked ? std::to_string(index) : *name));
    }
    for (auto [entry, end] : ranges) {
        for (; entry < end; ++entry) {
            visit(entry);
        }
    }
}

arma::vec bound_from(const State& state, const Request& request, const Assignments& assignments,
                     const char* option, double none) {
    arma::vec bounds;
    for (const Assignment& given : assignments) {
        const auto is_meant = [&](auto& one) {
            return given.variable && one.is_called(*given.variable);
        };
        if (state.named() && std::ranges::any_of(state.catalogue(), is_meant) &&
            state.called(given.variable.value_or("")).empty()) {
            continue;
        }
        if (bounds.is_empty()) {
            bounds = arma::vec(state.size(), arma::fill::value(none));
        }
        for_each_entry(state, request, given.variable, option,
                       [&](std::size_t entry) { bounds[entry] = given.value; });
    }
    return bounds;
}

void warn_of_plain_norm(const State& state, const Request& request, Remarks& remarks) {
    const std::vector<Variable>& variables = state.data().variables;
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
        remarks.warn(fmt::format("the norm mixes different units without weights ({}); see --norm "
                                 "and --variable-weights",
                                 listed(units)));
    }
}

arma::vec plain_weights(const State& state, const Request& request, Remarks& remarks) {
    arma::vec weights(state.size(), arma::fill::ones);
    for (const PerEntry& given : request.weights) {
        weights %= arma::vec(weights_in(state, given, remarks));
    }
    internal::require(!request.area_weights || state.named(),
                      "--area-weights needs the latitudes of a NetCDF or GRIB file; use --weights");
    for (std::size_t index = 0; request.area_weights && index < state.data().variables.size();
         ++index) {
        const arma::vec areas(area_weights(state, state.data().variables[index], remarks));
        weights.subvec(state.data().offset_of(index), arma::size(areas)) %= areas;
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
        internal::require(given.variable.has_value(),
                          "--variable-weights takes NAME=NUMBER, not '{}'", given.value);
        internal::require(given.value >= 0,
                          "weights must not be negative, but one of --variable-weights is {}",
                          given.value);
        for_each_entry(state, request, given.variable, "",
                       [&](std::size_t entry) { weights[entry] *= given.value; });
    }
    for (std::size_t entry = 0; entry < state.size(); ++entry) {
        const double value = state.data().values[entry];
        weights[entry] = state.missing(entry) ? 0 : weights[entry];
        if (weights[entry] > 0 && !std::isfinite(value)) {
            internal::reject("{} has {} at {}; give that point the weight 0 to leave it out",
                             state.name(), std::isnan(value) ? "NaN" : "Inf",
                             state.data().place_of(entry));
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
        internal::reject("{}: {}", option, error.what());
    }
    const arma::uword inside = arma::accu((weights.is_empty() ? mask : mask % weights) > 0);
    internal::require(inside > 0, "{}: no point that is measured lies in all of its ranges",
                      option);
    remarks.notes.push_back(fmt::format("{} holds {} of {} values", option, inside, mask.n_elem));
}

/// Their sum with the squares of an increment is its mean square in the amplitude's variable.
arma::vec rms_weights(const State& state, const Request& request, const Norm& norm) {
    arma::vec weights(state.size());
    bool moves = false;
    for_each_entry(state, request, request.amplitude.variable, "--amplitude with a name",
                   [&](std::size_t entry) {
                       weights[entry] = std::isfinite(state.data().values[entry]) ? 1 : 0;
                       moves = moves || perturbed(norm, entry);
                   });
    internal::require(moves, "--amplitude is given for '{}', which is not perturbed anywhere",
                      request.amplitude.variable.value_or(""));
    return weights / arma::accu(weights);
}

} // namespace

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
