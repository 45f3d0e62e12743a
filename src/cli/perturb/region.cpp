// Where a perturbation may start, and where its growth counts.
#include "cli/earth/sphere.hpp"
#include "cli/perturb/topic.hpp"
#include "formats/companions.hpp"
#include "formats/matching.hpp"
#include "wingbeat/support/require.hpp"

#include <fmt/ranges.h>

namespace wingbeat::cli {
namespace {

struct Range {
    double from;
    double to;

    /// Longitudes run eastwards from `from`, across the date line if need be. The slack is for
    /// coordinates in single precision.
    [[nodiscard]] bool holds(double value, bool longitude) const {
        const double slack = 1e-6 * std::abs(value);
        if (longitude) {
            return !(to - from < 360) ||
                   degrees_east_of(from - slack, value) <= degrees_east_of(from, to) + 2 * slack;
        }
        return value >= std::min(from, to) - slack && value <= std::max(from, to) + slack;
    }
};

std::map<std::string, std::vector<Range>> ranges_in(const Names& texts) {
    std::map<std::string, std::vector<Range>> ranges;
    for (const std::string& text : texts) {
        const std::size_t sign = text.find('=');
        internal::require(sign != std::string::npos, "takes NAME=FROM:TO, not '{}'", text);
        const std::string ends = text.substr(sign + 1);
        const std::size_t colon = ends.find(':');
        ranges[text.substr(0, sign)].push_back(
            {finite_in(ends.substr(0, colon)), finite_in(ends.substr(colon + 1))});
    }
    return ranges;
}

/// A coordinate by its name or its kind, or else the indices along a dimension.
std::optional<io::Field> coordinate_named(const std::string& name, const io::Variable& variable) {
    static const std::map<std::string, io::Axis> kinds{
        {"lat", io::Axis::latitude},  {"latitude", io::Axis::latitude},
        {"lon", io::Axis::longitude}, {"longitude", io::Axis::longitude},
        {"lev", io::Axis::level},     {"level", io::Axis::level}};
    if (kinds.contains(name) && variable.coordinate(kinds.at(name)) != nullptr) {
        return *variable.coordinate(kinds.at(name));
    }
    for (const auto& coordinate : variable.coordinates) {
        if (coordinate->about.short_name() == name) {
            return *coordinate;
        }
    }
    for (std::size_t axis = 0; axis < variable.shape.size(); ++axis) {
        // Degrees are never taken for indices.
        if (variable.dimensions[axis] == name && variable.axis(axis) != io::Axis::latitude &&
            variable.axis(axis) != io::Axis::longitude) {
            io::Field indices{{.shape = {variable.shape[axis]}, .dimensions = {name}},
                              io::Values(variable.shape[axis])};
            std::iota(indices.values.begin(), indices.values.end(), 0.0);
            return indices;
        }
    }
    return {};
}

/// A plain array's dimensions are known by their numbers.
std::vector<io::Variable> with_dimension_names(std::vector<io::Variable> variables) {
    for (io::Variable& variable : variables) {
        while (variable.dimensions.size() < variable.shape.size()) {
            variable.dimensions.push_back(std::to_string(variable.dimensions.size()));
        }
    }
    return variables;
}

/// A variable without this coordinate lies outside.
arma::vec mask_along(const std::string& name, const std::vector<Range>& ranges,
                     const io::Dataset& data) {
    const std::vector<io::Variable> variables = with_dimension_names(data.variables);
    arma::vec mask(data.values.size());
    arma::running_stat<double> seen;
    for (std::size_t index = 0; index < variables.size(); ++index) {
        if (std::optional<io::Field> inside = coordinate_named(name, variables[index])) {
            const bool longitude = inside->about.measures == io::Axis::longitude;
            for (double& value : inside->values) {
                if (std::isfinite(value)) {
                    seen(value);
                }
                value =
                    std::ranges::any_of(
                        ranges, [&](const Range& range) { return range.holds(value, longitude); })
                        ? 1
                        : 0;
            }
            std::ranges::copy(io::spread(*inside, variables[index]),
                              mask.begin() + data.offset_of(index));
        }
    }
    internal::require(seen.count() > 0,
                      "the state has no coordinate '{}'; '{}' has the dimensions {}", name,
                      variables[0].name, fmt::join(variables[0].dimensions, ", "));
    internal::require(arma::any(mask),
                      "no point lies in that range of {}, which runs from {:g} to {:g}", name,
                      seen.min(), seen.max());
    return mask;
}

/// Ranges of one coordinate add up, and different coordinates must all hold.
void restrict_to(const Names& region, const std::string& option, arma::vec& mask, Job& job) {
    if (region.empty()) {
        return;
    }
    try {
        for (const auto& [name, ranges] : ranges_in(region)) {
            multiply(mask, mask_along(name, ranges, job.state.data()));
        }
        const arma::vec& weights = job.problem.norm.weights;
        const arma::uword inside = arma::accu((weights.is_empty() ? mask : mask % weights) > 0);
        internal::require(inside > 0, "no point that is measured lies in {}", joined(region));
        job.notes.push_back(fmt::format("{} holds {} of {} values", option, inside, mask.n_elem));
    } catch (const std::invalid_argument& error) {
        internal::reject("{}: {}", option, error.what());
    }
}

class RegionTopic : public Topic {
  public:
    void declare(Parser& parser) override {
        parser.group = "Regions";
        parser
            .list("--region", end_, "NAME=A:B",
                  "Measure growth only here, as in lat=30:80,lon=-60:20")
            .common();
        parser.list("--perturb-region", start_, "NAME=A:B", "Perturb only here");
        parser.path("--target", target_, "Multiply w at the end of the window only");
    }

    void prepare(Job& job) override {
        Norm& norm = job.problem.norm;
        norm.target = target_.empty() ? arma::vec() : weights_in(target_, job.state);
        restrict_to(end_, "--region", norm.target, job);
        restrict_to(start_, "--perturb-region", norm.source, job);
        job.reads.push_back(io::file_of(target_));
        job.inputs["--region"] = joined(end_);
        job.inputs["--perturb-region"] = joined(start_);
        job.inputs["--target"] = io::fingerprint(span_of(norm.target));
    }

  private:
    Names end_;
    Names start_;
    Path target_;
};

} // namespace

std::unique_ptr<Topic> region_topic() { return std::make_unique<RegionTopic>(); }

} // namespace wingbeat::cli
