// How a perturbation is measured.
#include "cli/perturb/topic.hpp"
#include "formats/matching.hpp"
#include "wingbeat/support/require.hpp"

#include <fmt/format.h>
#include <set>

namespace wingbeat::cli {
namespace {

/// A pole gets 0: a weight of rounding size would allow a huge increment there.
arma::vec area_weights(const io::StateFile& state) {
    internal::require(state.named(),
                      "--area-weights needs the latitudes of a NetCDF file; use --weights");
    io::Values latitudes;
    for (const io::Variable& variable : state.data().variables) {
        const io::Field* found = variable.coordinate(io::Axis::latitude);
        internal::require(found != nullptr, "{} has no latitude over the dimensions of '{}'",
                          state.path().string(), variable.name);
        std::ranges::copy(io::spread(*found, variable), std::back_inserter(latitudes));
    }
    for (std::size_t entry = 0; entry < latitudes.size(); ++entry) {
        const double degrees = state.missing(entry) ? 90 : std::abs(latitudes[entry]);
        if (!(degrees < 90.0001)) {
            internal::reject("the latitude at {} is {}", state.data().place_of(entry),
                             latitudes[entry]);
        }
        latitudes[entry] = degrees > 89.9999 ? 0 : std::cos(degrees * arma::datum::pi / 180);
    }
    return {latitudes};
}

void warn_of_mixed_units(const io::StateFile& state) {
    std::set<std::string> units;
    Names listed;
    for (const io::Variable& variable : state.data().variables) {
        units.insert(variable.units);
        listed.push_back(fmt::format("{} in '{}'", variable.name, variable.units));
    }
    if (units.size() > 1) {
        warn(fmt::format(
            "the norm mixes different units without weights ({}); see --variable-weights",
            fmt::join(listed, ", ")));
    }
}

class NormTopic : public Topic {
  public:
    void declare(Parser& parser) override {
        parser.positive("--amplitude", amplitude_, "The norm of each whole perturbation")
            .required();
        parser.group = "The norm";
        parser.path("--weights", weights_, "w for each point; 0 leaves it out");
        parser.list("--variable-weights", variable_weights_, "NAME=W", "Multiply w in a variable");
        parser.flag("--area-weights", area_weights_, "Multiply w by the cosine of latitude");
        parser.path("--target", target_, "Multiply w at the end of the window only");
        parser.flag("--euclidean", euclidean_, "w = 1 for shallow-water, in place of its energy");
    }

    void prepare(Job& job) override {
        Norm& norm = job.problem.norm;
        if (!norm.transform || euclidean_ || area_weights_ || !weights_.empty() ||
            !variable_weights_.empty()) {
            norm = {.weights = weights_of(job.state)};
        }
        norm.target = target_.empty() ? arma::vec() : weights_in(target_, job.state);
        job.problem.amplitude = amplitude_;
        job.reads.insert(job.reads.end(), {weights_, target_});
        job.inputs["--amplitude"] = fmt::format("{}", amplitude_);
        job.inputs["the norm"] =
            (norm.transform ? "energy " : "") + io::fingerprint(span_of(norm.weights));
        job.inputs["--target"] = io::fingerprint(span_of(norm.target));
    }

  private:
    arma::vec weights_of(const io::StateFile& state) const {
        arma::vec weights =
            weights_.empty() ? arma::ones(state.size()) : weights_in(weights_, state);
        if (area_weights_) {
            weights %= area_weights(state);
        }
        for (const std::string& text : variable_weights_) {
            internal::require(text.find('=') != std::string::npos,
                              "--variable-weights takes NAME=NUMBER, not '{}'", text);
        }
        for_each_assigned(
            state, "--variable-weights", variable_weights_, [&](std::size_t entry, double weight) {
                internal::require(
                    weight >= 0,
                    "weights must not be negative, but one of --variable-weights is {}", weight);
                weights[entry] *= weight;
            });
        if (weights_.empty() && variable_weights_.empty() && !euclidean_) {
            warn_of_mixed_units(state);
        }
        for (std::size_t entry = 0; entry < state.size(); ++entry) {
            weights[entry] = state.missing(entry) ? 0 : weights[entry];
            if (weights[entry] > 0 && !std::isfinite(state.data().values[entry])) {
                internal::reject("{} has {} at {}; give that point the weight 0 to leave it out",
                                 state.path().string(),
                                 std::isnan(state.data().values[entry]) ? "NaN" : "Inf",
                                 state.data().place_of(entry));
            }
        }
        return arma::all(weights == 1) ? arma::vec() : weights;
    }

    double amplitude_ = 0;
    Path weights_;
    Path target_;
    Names variable_weights_;
    bool area_weights_ = false;
    bool euclidean_ = false;
};

} // namespace

std::unique_ptr<Topic> norm_topic() { return std::make_unique<NormTopic>(); }

} // namespace wingbeat::cli
