// How a perturbation is measured: the square root of the sum of w x^2.
#include "cli/earth/sphere.hpp"
#include "cli/perturb/energy.hpp"
#include "formats/companions.hpp"
#include "formats/open_file.hpp"
#include "formats/units.hpp"
#include "wingbeat/support/require.hpp"

#include <fmt/ranges.h>
#include <set>

namespace wingbeat::cli {
namespace {

bool is_area(const io::Variable& variable) {
    return io::lower_case(variable.short_name()).find("area") != std::string::npos ||
           variable.attribute("standard_name") == "cell_area" ||
           (!variable.units.empty() && io::conversion(variable.units, "m2"));
}

/// Whether FILE or FILE:VARIABLE gives cell areas.
bool holds_areas(const Path& weights) {
    const Path path = io::file_of(weights);
    if (is_directory(path) || !io::format_of(path).named) {
        return false;
    }
    const io::OpenFile file(path);
    return std::ranges::all_of(file.variables(), [&](const io::Variable& variable) {
        const bool used = path == weights ? variable.purpose != io::Purpose::coordinate
                                          : weights == path.string() + ':' + variable.name;
        return !used || is_area(variable);
    });
}

void warn_of_mixed_units(Job& job) {
    std::set<std::string> units;
    Names listed;
    for (const io::Variable& variable : job.state.data().variables) {
        units.insert(variable.units);
        listed.push_back(fmt::format("{} in '{}'", variable.name, variable.units));
    }
    if (units.size() > 1) {
        job.warnings.push_back(fmt::format("the norm mixes different units without weights ({}); "
                                           "see --norm and --variable-weights",
                                           fmt::join(listed, ", ")));
    }
}

void leave_out_missing(const io::StateFile& state, arma::vec& weights) {
    for (std::size_t entry = 0; entry < state.size(); ++entry) {
        const double value = state.data().values[entry];
        weights[entry] = state.missing(entry) ? 0 : weights[entry];
        if (weights[entry] > 0 && !std::isfinite(value)) {
            internal::reject("{} has {} at {}; give that point the weight 0 to leave it out",
                             state.path().string(), std::isnan(value) ? "NaN" : "Inf",
                             state.data().place_of(entry));
        }
    }
}

class NormTopic : public Topic {
  public:
    void declare(Parser& parser) override {
        parser.group = "The norm";
        parser
            .choice("--norm", energy_.norm, energy_norms(),
                    "Total or kinetic energy, by area and layer mass")
            .common();
        parser
            .list("--norm-names", energy_.assignments, "u=NAME",
                  "The variables that hold u, v, t, q, ps or lnps")
            .needs("--norm");
        parser.texts("--weights", weights_, "FILE[:NAME]",
                     "Multiply w at each point; 0 leaves it out");
        parser.list("--variable-weights", variable_weights_, "NAME=W", "Multiply w in a variable");
        parser.flag("--area-weights", area_weights_, "Multiply w by the cosine of latitude");
        parser.flag("--euclidean", euclidean_, "w = 1 for shallow-water, in place of its energy")
            .excludes("--norm");
    }

    void choose(StateRequest& request) override {
        if (!energy_.norm.empty() && request.selection.variables.empty()) {
            const io::StateFile state(request.paths, request.selection);
            request.selection.variables =
                state.named() ? energy_variables(energy_, state) : Names();
        }
    }

    void prepare(Job& job) override {
        Norm& norm = job.problem.norm;
        const bool weighted = euclidean_ || !weights_.empty() || !variable_weights_.empty();
        const bool other_energy = !energy_.norm.empty() && energy_.norm != energy_norms().front();
        if (!norm.transform || weighted || area_weights_ || other_energy) {
            arma::vec weights = energy_.norm.empty() ? plain_weights(job.state) : by_energy(job);
            weigh_variables(job.state, weights);
            leave_out_missing(job.state, weights);
            norm = {.weights = arma::all(weights == 1) ? arma::vec() : std::move(weights)};
            if (!weighted && energy_.norm.empty()) {
                warn_of_mixed_units(job);
            }
        }
        std::ranges::transform(weights_, std::back_inserter(job.reads), io::file_of);
        job.inputs["the norm"] =
            (norm.transform ? "energy " : "") + io::fingerprint(span_of(norm.weights));
    }

  private:
    [[nodiscard]] arma::vec plain_weights(const io::StateFile& state) const {
        arma::vec weights(state.size(), arma::fill::ones);
        for (const std::string& path : weights_) {
            weights %= weights_in(path, state);
        }
        internal::require(!area_weights_ || state.named(),
                          "--area-weights needs the latitudes of a NetCDF file; use --weights");
        for (std::size_t index = 0; area_weights_ && index < state.data().variables.size();
             ++index) {
            const arma::vec cosines = latitude_cosines(state, index);
            weights.subvec(state.data().offset_of(index), arma::size(cosines)) %= cosines;
        }
        return weights;
    }

    /// The area counts once, however it is given.
    arma::vec by_energy(Job& job) const {
        internal::require(
            job.state.named(),
            "--norm needs the named variables of a NetCDF or GRIB file; use --weights");
        GivenWeights given;
        arma::vec weights;
        for (const std::string& path : weights_) {
            const arma::vec factor = weights_in(path, job.state);
            multiply(holds_areas(path) ? given.areas : weights, factor);
        }
        given.others = !weights.is_empty();
        multiply(weights, energy_weights(energy_, given, job));
        if (given.others) {
            job.notes.emplace_back("  all multiplied by --weights");
        }
        return weights;
    }

    void weigh_variables(const io::StateFile& state, arma::vec& weights) const {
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
    }

    EnergyRequest energy_;
    Names weights_;
    Names variable_weights_;
    bool area_weights_ = false;
    bool euclidean_ = false;
};

} // namespace

std::unique_ptr<Topic> norm_topic() { return std::make_unique<NormTopic>(); }

} // namespace wingbeat::cli
