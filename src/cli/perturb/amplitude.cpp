// How large a perturbation is: as a whole, against the analysis error, and at each point.
#include "cli/perturb/topic.hpp"
#include "formats/companions.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::cli {
namespace {

/// In an array, a built-in model's variable stands for its index along the first axis.
std::string index_for(const std::string& name, const Job& job) {
    const auto found = std::ranges::find(job.stacked, name);
    const bool stacked = !job.state.named() && found != job.stacked.end() &&
                         job.state.shape().at(0) == job.stacked.size();
    return stacked ? std::to_string(found - job.stacked.begin()) : name;
}

arma::vec bounds_from(Names assignments, const std::string& option, double none, const Job& job) {
    for (std::string& text : assignments) {
        const std::size_t sign = text.rfind('=');
        text = sign == std::string::npos ? text
                                         : index_for(text.substr(0, sign), job) + text.substr(sign);
    }
    return bounds_of(job.state, option, assignments, none);
}

/// Their sum with the squares of an increment is its mean square in this variable.
arma::vec mean_over(const std::string& variable, const Job& job) {
    const auto [first, end] = job.state.range_of(index_for(variable, job));
    arma::vec weights(job.state.size());
    bool moves = false;
    for (std::size_t entry = first; entry < end; ++entry) {
        weights[entry] = std::isfinite(job.problem.state[entry]) ? 1 : 0;
        moves = moves || perturbed(job.problem.norm, entry);
    }
    internal::require(moves, "--amplitude is given for '{}', which is not perturbed anywhere",
                      variable);
    return weights / arma::accu(weights);
}

class AmplitudeTopic : public Topic {
  public:
    void declare(Parser& parser) override {
        parser.group = "Sizes";
        const auto read = [this](const std::string& text) {
            const std::size_t sign = text.rfind('=');
            variable_ =
                sign == std::string::npos ? std::nullopt : std::optional(text.substr(0, sign));
            amplitude_ = positive_in(text.substr(sign + 1));
        };
        parser
            .add("--amplitude", "[NAME=]X", Option::Takes::one, read,
                 "The norm of each perturbation, or the rms of one variable in it")
            .required();
        parser.path("--error", error_, "Measure the start in these standard deviations");
        parser.list("--min", lower_, "[NAME=]X", "The model sees no value below this");
        parser.list("--max", upper_, "[NAME=]X", "The model sees no value above this");
    }

    void prepare(Job& job) override {
        Problem& problem = job.problem;
        if (!error_.empty()) {
            problem.norm.error = errors_in(error_, job.state);
            job.reads.push_back(io::file_of(error_));
        }
        problem.amplitude = amplitude_;
        if (variable_) {
            problem.amplitude_weights = mean_over(*variable_, job);
            name_parts(job);
        }
        problem.bounds = {bounds_from(lower_, "--min", -HUGE_VAL, job),
                          bounds_from(upper_, "--max", HUGE_VAL, job)};
        job.inputs.insert(
            {{"--amplitude", fmt::format("{}{}", variable_ ? *variable_ + '=' : "", amplitude_)},
             {"--error", fingerprint_if_given(problem.norm.error)},
             {"--min", fingerprint_if_given(problem.bounds.lower)},
             {"--max", fingerprint_if_given(problem.bounds.upper)}});
    }

  private:
    /// Whoever names a part of an array takes its first axis for the variables.
    static void name_parts(Job& job) {
        constexpr std::size_t most = 32;
        const io::Shape shape = job.state.shape();
        if (!job.state.named() && job.stacked.size() < 2 && shape.size() > 1 && shape[0] <= most) {
            job.stacked.clear();
            while (job.stacked.size() < shape[0]) {
                job.stacked.push_back(std::to_string(job.stacked.size()));
            }
        }
    }

    double amplitude_ = 0;
    std::optional<std::string> variable_;
    Path error_;
    Names lower_;
    Names upper_;
};

} // namespace

std::unique_ptr<Topic> amplitude_topic() { return std::make_unique<AmplitudeTopic>(); }

} // namespace wingbeat::cli
