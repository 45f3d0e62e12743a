#include "cli/perturb/statistics.hpp"

namespace wingbeat::cli {
namespace {

struct Part {
    std::string name;
    std::string units;
    std::size_t first;
    std::size_t end;
};

std::vector<Part> parts_of(const Job& job) {
    const io::Dataset& data = job.state.data();
    std::vector<Part> parts;
    if (!job.state.named() && job.stacked.size() > 1) {
        const std::size_t size = job.state.size() / job.stacked.size();
        for (const std::string& name : job.stacked) {
            parts.push_back({name, "", parts.size() * size, (parts.size() + 1) * size});
        }
        return parts;
    }
    for (const io::Variable& variable : data.variables) {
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
std::vector<Sizes> sizes_in(const Job& job, const std::vector<Part>& parts, arma::vec change,
                            arma::vec coordinates) {
    change(arma::find_nonfinite(change)).zeros();
    coordinates(arma::find_nonfinite(coordinates)).zeros();
    const double whole = arma::norm(coordinates);
    std::vector<Sizes> sizes;
    for (const Part& part : parts) {
        const arma::span entries(part.first, part.end - 1);
        const double* state = job.problem.state.memptr();
        const auto points = std::count_if(state + part.first, state + part.end,
                                          [](double value) { return std::isfinite(value); });
        const double root_share = whole > 0 ? arma::norm(coordinates(entries)) / whole : 0;
        sizes.push_back(
            {arma::norm(change(entries)) / std::sqrt(std::max<std::ptrdiff_t>(points, 1)),
             arma::abs(change(entries)).max(), root_share * root_share});
    }
    return sizes;
}

std::vector<Sizes> sizes_at_end(const Job& job, const std::vector<Part>& parts, arma::vec change) {
    const Norm& norm = job.problem.norm;
    arma::vec coordinates = measured(norm, job.control, change);
    if (!norm.target.is_empty()) {
        coordinates %= arma::sqrt(norm.target);
    }
    return sizes_in(job, parts, std::move(change), std::move(coordinates));
}

} // namespace

std::vector<VariableSizes> sizes_of(const Job& job, const Result& result, std::size_t vector) {
    const Norm& norm = job.problem.norm;
    const std::vector<Part> parts = parts_of(job);
    const arma::vec start = result.perturbations.unsafe_col(vector);
    const auto before = sizes_in(job, parts, start,
                                 norm.error.is_empty() ? measured(norm, job.problem.state, start)
                                                       : arma::vec(start / norm.error));
    const auto after = result.evolved.is_empty()
                           ? std::vector<Sizes>()
                           : sizes_at_end(job, parts, result.evolved.col(vector));
    std::vector<VariableSizes> sizes;
    for (std::size_t index = 0; index < parts.size(); ++index) {
        sizes.push_back({parts[index].name, parts[index].units, before[index],
                         after.empty() ? std::nullopt : std::optional(after[index])});
    }
    return sizes;
}

Names perturbed_names(const Job& job) {
    Names names;
    for (const Part& part : parts_of(job)) {
        std::size_t entry = part.first;
        while (entry < part.end && !perturbed(job.problem.norm, entry)) {
            ++entry;
        }
        if (entry < part.end) {
            names.push_back(part.name);
        }
    }
    return names;
}

} // namespace wingbeat::cli
