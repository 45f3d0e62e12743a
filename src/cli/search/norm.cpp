// How a perturbation is measured, where it may lie, and how large it is.
#include "cli/search/option_group.hpp"
#include "fields/quantities.hpp"
#include "fields/statistics.hpp"

namespace wingbeat::cli {
namespace {

class NormOptions : public OptionGroup {
    void declare(Parser& parser) override {
        parser.group = "The norm";
        const char* energies = "Total or kinetic energy, by area and layer mass";
        parser.choice("--norm", energy_.norm, energy_norms(), energies).common();
        declare_pairs(
            parser, "--norm-names", "u=NAME",
            "The variables that hold u, v, t, q, ps, lnps or orography",
            [this](auto& symbol, auto& name) { energy_.norm_names.emplace(symbol, name); });
        parser.texts("--weights", weights_, "FILE[:NAME]",
                     "Multiply w at each point; 0 leaves it out");
        declare_assignments(parser, "--variable-weights", request_.variable_weights, "NAME=W",
                            "Multiply w in a variable");
        parser.flag("--area-weights", request_.area_weights, "Multiply w by the cells' areas");
        const char* plain = "w = 1, also in place of a model's own energy";
        parser.flag("--euclidean", request_.euclidean, plain).excludes("--norm");

        parser.group = "Regions";
        declare_region(parser, "--region", request_.region,
                       "Measure growth only here, as in lat=30:80,lon=-60:20")
            .common();
        declare_region(parser, "--perturb-region", request_.perturb_region, "Perturb only here");
        parser.path("--target", target_, "Multiply w at the end of the window only");

        parser.group = "Sizes";
        const auto amplitude = [](const std::string& text) {
            return assignment_in(text, positive_in);
        };
        const char* size = "The norm of each perturbation, or the rms of one variable in it";
        parser.one("--amplitude", request_.amplitude, "[NAME=]X", amplitude, size).required();
        parser.path("--error", error_, "Measure the start in these standard deviations");
        declare_assignments(parser, "--min", request_.lower, "[NAME=]X",
                            "The model sees no value below this");
        declare_assignments(parser, "--max", request_.upper, "[NAME=]X",
                            "The model sees no value above this");

        parser.group = "The method";
        parser.list("--periodic", request_.periodic, "AXIS",
                    "Dimensions or axis numbers, beside a global longitude");
    }

    void choose(StateRequest& request) override {
        if (!energy_.norm.empty() || request_.euclidean) { // Else a built-in model may have chosen.
            request.selection.norm = energy_.norm;
        }
        request.selection.norm_names = energy_.norm_names;
    }

    void prepare(Job& job) override {
        const auto open = [&](const Path& path) {
            job.reads.push_back(file_of(path));
            return open_per_entry(job.state, path);
        };
        Request& request = job.request = request_;
        request.weights = mapped(weights_, open);
        request.target = open(target_);
        request.error = open(error_);
        request.stacked = job.stacked;
        job.remarks.add(pose(job.state, request, job.problem));
        job.stacked = stacked_variables(job.state, request);
        request.weights = {}, request.target = request.error = {}; // That closes their files.

        const Norm& norm = job.problem.norm;
        const auto& [variable, size] = request.amplitude;
        const auto if_given = [](const arma::vec& all) {
            return all.is_empty() ? "" : fingerprint(span_of(all));
        };
        job.inputs.insert(
            {{"the norm", (norm.transform ? "energy " : "") + fingerprint(span_of(norm.weights))},
             {"--region", joined(typed_["--region"])},
             {"--perturb-region", joined(typed_["--perturb-region"])},
             {"--target", fingerprint(span_of(norm.target))},
             {"--amplitude", fmt::format("{}{}", variable ? *variable + '=' : "", size)},
             {"--error", if_given(norm.error)},
             {"--min", if_given(job.problem.bounds.lower)},
             {"--max", if_given(job.problem.bounds.upper)},
             {"--periodic", joined(request.periodic)}});
    }

    Option& declare_region(Parser& parser, const std::string& option, Region& region,
                           const char* help) {
        const auto add = [this, option, &region](auto& name, auto& ends) {
            const std::size_t colon = ends.find(':');
            region.push_back(
                {name, finite_in(ends.substr(0, colon)), finite_in(ends.substr(colon + 1))});
            typed_[option].push_back(name + '=' + ends);
        };
        return declare_pairs(parser, option, "NAME=FROM:TO", help, add);
    }

    Request request_;
    Selection energy_;
    Names weights_;
    Path target_, error_;
    std::map<std::string, Names> typed_; ///< The regions, as a work directory keeps them.
};

} // namespace

std::unique_ptr<OptionGroup> norm_options() { return std::make_unique<NormOptions>(); }

} // namespace wingbeat::cli
