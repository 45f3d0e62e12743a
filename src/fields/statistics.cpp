#include "fields/statistics.hpp"

#include <ranges>

namespace wingbeat::fields {
namespace {

struct Part {
    std::string name, units;
    arma::span entries;
};

std::vector<Part> parts_of(const State& state, const Names& stacked) {
    if (!state.named() && stacked.size() > 1) {
        const std::size_t size = state.size() / stacked.size();
        return mapped(counting(stacked.size()), [&](std::size_t at) {
            return Part{stacked[at], "", arma::span(at * size, (at + 1) * size - 1)};
        });
    }
    return mapped(state.data().variables, [first = std::size_t{0}](const Variable& one) mutable {
        first += one.size();
        return Part{one.name, one.units, arma::span(first - one.size(), first - 1)};
    });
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
    return mapped(parts, [&](const Part& part) {
        const arma::span entries = part.entries;
        const double* values = state.data().values.data();
        const auto points = std::count_if(values + entries.a, values + entries.b + 1, is_number);
        const double root_share = whole > 0 ? arma::norm(coordinates(entries)) / whole : 0;
        return Sizes{arma::norm(change(entries)) / std::sqrt(std::max<std::ptrdiff_t>(points, 1)),
                     arma::abs(change(entries)).max(), root_share * root_share};
    });
}

} // namespace

Names stacked_variables(const State& state, const Request& request) {
    constexpr std::size_t most = 32;
    const Shape shape = state.shape();
    if (state.named() || request.stacked.size() > 1 || !request.amplitude.variable ||
        shape.size() < 2 || shape[0] > most) {
        return request.stacked;
    }
    return mapped(counting(shape[0]), [](std::size_t index) { return std::to_string(index); });
}

std::vector<VariableSizes> sizes_of(const State& state, const Names& stacked, const Norm& norm,
                                    const Result& result, std::size_t vector) {
    const arma::vec perturbation = result.perturbations.unsafe_col(vector);
    const std::vector<Part> parts = parts_of(state, stacked);
    const arma::vec origin = norm.transform ? arma::vec(state.data().values) : arma::vec();
    const auto before = sizes_in(state, parts, perturbation,
                                 norm.error.is_empty() ? measured(norm, origin, perturbation)
                                                       : arma::vec(perturbation / norm.error));
    std::vector<Sizes> after;
    if (!result.evolved.is_empty()) {
        const arma::vec evolved = result.evolved.unsafe_col(vector);
        arma::vec coordinates = measured(norm, result.control, evolved);
        if (!norm.target.is_empty()) {
            coordinates %= arma::sqrt(norm.target);
        }
        after = sizes_in(state, parts, evolved, std::move(coordinates));
    }
    return mapped(counting(parts.size()), [&](std::size_t index) {
        return VariableSizes{parts[index].name, parts[index].units, before[index],
                             after.empty() ? std::nullopt : std::optional(after[index])};
    });
}

Names perturbed_names(const State& state, const Names& stacked, const Norm& norm) {
    const auto moves = [&](const Part& part) {
        return any_of(std::views::iota(part.entries.a, part.entries.b + 1),
                      [&](auto entry) { return perturbed(norm, entry); });
    };
    return mapped(filtered(parts_of(state, stacked), moves), &Part::name);
}

} // namespace wingbeat::fields
