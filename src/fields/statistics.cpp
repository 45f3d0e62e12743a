#include "fields/statistics.hpp"

namespace wingbeat::fields {
namespace {

struct Part {
    std::string name;
    std::string units;
    std::size_t first;
    std::size_t end;
};

std::vector<Part> parts_of(const State& state, const Names& stacked) {
    const Dataset& data = state.data();
    std::vector<Part> parts;
    if (!state.named() && stacked.size() > 1) {
        const std::size_t size = state.size() / stacked.size();
        for (const std::string& name : stacked) {
            parts.push_back({name, "", parts.size() * size, (parts.size() + 1) * size});
        }
        return parts;
    }
    for (const Variable& variable : data.variables) {
        const std::size_t first = data.offset_of(parts.size());
        parts.push_back({variable.name, variable.units, first, first + variable.size()});
    }
    return parts;
}

/// The coordinates in which the norm of a change to `origin` is Euclidean.
arma::vec measured(const Norm& norm, const arma::vec& origin, const arma::vec& change) {
    arma::vec values = norm.transform
                           ? arma::vec(norm.transform(origin + change) - norm.transform(origin))
                           : change;
    if (!norm.weights.is_empty()) {
        values %= arma::sqrt(norm.weights);
    }
    return values;
}

/// arma::norm scales as it sums, so that huge values do not overflow.
std::vector<Sizes> sizes_in(const State& state, const std::vector<Part>& parts, arma::vec change,
                            arma::vec coordinates) {
    change(arma::find_nonfinite(change)).zeros();
    coordinates(arma::find_nonfinite(coordinates)).zeros();
    const double whole = arma::norm(coordinates);
    std::vector<Sizes> sizes;
    for (const Part& part : parts) {
        const arma::span entries(part.first, part.end - 1);
        const double* values = state.data().values.data();
        const auto points = std::count_if(values + part.first, values + part.end,
                                          [](double value) { return std::isfinite(value); });
        const double root_share = whole > 0 ? arma::norm(coordinates(entries)) / whole : 0;
        sizes.push_back(
            {arma::norm(change(entries)) / std::sqrt(std::max<std::ptrdiff_t>(points, 1)),
             arma::abs(change(entries)).max(), root_share * root_share});
    }
    return sizes;
}

} // namespace

Names stacked_variables(const State& state, const Request& request) {
    constexpr std::size_t most = 32;
    const Shape shape = state.shape();
    if (state.named() || request.stacked.size() > 1 || !request.amplitude.variable ||
        shape.size() < 2 || shape[0] > most) {
        return request.stacked;
    }
    Names indices;
    while (indices.size() < shape[0]) {
        indices.push_back(std::to_string(indices.size()));
    }
    return indices;
}

std::vector<VariableSizes> sizes_of(const State& state, const Names& stacked, const Norm& norm,
                                    const arma::vec& perturbation, const arma::vec& evolved,
                                    const arma::vec& control) {
    const std::vector<Part> parts = parts_of(state, stacked);
    const arma::vec origin = norm.transform ? arma::vec(state.data().values) : arma::vec();
    const auto before = sizes_in(state, parts, perturbation,
                                 norm.error.is_empty() ? measured(norm, origin, perturbation)
                                                       : arma::vec(perturbation / norm.error));
    std::vector<Sizes> after;
    if (!evolved.is_empty()) {
        arma::vec coordinates = measured(norm, control, evolved);
        if (!norm.target.is_empty()) {
            coordinates %= arma::sqrt(norm.target);
        }
        after = sizes_in(state, parts, evolved, std::move(coordinates));
    }
    std::vector<VariableSizes> sizes;
    sizes.reserve(parts.size());
    for (std::size_t index = 0; index < parts.size(); ++index) {
        sizes.push_back({parts[index].name, parts[index].units, before[index],
                         after.empty() ? std::nullopt : std::optional(after[index])});
    }
    return sizes;
}

Names perturbed_names(const State& state, const Names& stacked, const Norm& norm) {
    Names names;
    for (const Part& part : parts_of(state, stacked)) {
        std::size_t entry = part.first;
        while (entry < part.end && !perturbed(norm, entry)) {
            ++entry;
        }
        if (entry < part.end) {
            names.push_back(part.name);
        }
    }
    return names;
}

} // namespace wingbeat::fields
