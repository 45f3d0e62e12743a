// How the search spends its forecasts.
#include "cli/perturb/topic.hpp"
#include "formats/companions.hpp"
#include "wingbeat/support/require.hpp"
#include "wingbeat/support/resources.hpp"

namespace wingbeat::cli {
namespace {

class MethodTopic : public Topic {
  public:
    void declare(Parser& parser) override {
        parser.group = "The method";
        parser.count("--runs", runs_, "The most forecasts to make, all included").common();
        parser.count("--count", count_, "The number of perturbations (1)").common();
        parser.count("--block", block_, "Arnoldi's block size (4)");
        parser.count("--iterations", iterations_, "Arnoldi's iterations (10)").excludes("--runs");
        parser.choice("--hessenberg", hessenberg_, {"rectangular", "square"},
                      "The shape of Arnoldi's H (rectangular)");
        parser.path("--start", start_, "Start vectors, such as an earlier output");
        parser.paths("--history", history_,
                     "Earlier states, oldest first, to start from their chords");
        parser.whole("--seed", seed_, "For random start vectors (0)");
        parser.flag("--check-noise", check_noise_,
                    "Run the control twice, and report the difference");
        parser.text("--memory", memory_, "SIZE",
                    "Such as 8GB; the rest is streamed from --workdir");
    }

    void prepare(Job& job) override {
        Options& options = job.options;
        options.count = count_;
        options.runs = runs_;
        options.block = block_;
        options.iterations = iterations_;
        options.hessenberg = hessenberg_ == "square" ? Hessenberg::square : Hessenberg::rectangular;
        options.seed = seed_;
        options.check_noise = check_noise_;
        options.memory = memory_.empty() ? 0 : memory_beside(job.own_memory);
        read_start_vectors(job);
        job.inputs.insert({{"--start", io::fingerprint(span_of(options.start))},
                           {"--history", io::fingerprint(span_of(options.history))},
                           {"--count", std::to_string(count_)},
                           {"--runs", std::to_string(runs_)},
                           {"--block", std::to_string(block_)},
                           {"--iterations", std::to_string(iterations_)},
                           {"--hessenberg", hessenberg_},
                           {"--seed", std::to_string(seed_)},
                           {"--check-noise", check_noise_ ? "yes" : "no"}});
    }

  private:
    [[nodiscard]] std::size_t memory_beside(std::size_t own) const {
        const std::size_t limit = internal::parse_bytes(memory_);
        internal::require(
            limit > own,
            "--memory {} is too little: the state and its working copies alone take {}", memory_,
            internal::format_bytes(static_cast<double>(own)));
        return limit - own;
    }

    void read_start_vectors(Job& job) const {
        job.options.start = start_.empty() ? arma::mat() : increments_in(start_, job.state);
        for (const Path& path : history_) {
            const io::Values states = io::read_states(job.state, path);
            job.options.history.insert_cols(
                job.options.history.n_cols,
                arma::mat(states.data(), job.state.size(), states.size() / job.state.size()));
        }
        job.reads.push_back(start_);
        job.reads.insert(job.reads.end(), history_.begin(), history_.end());
    }

    std::string hessenberg_ = "rectangular";
    std::string memory_;
    std::size_t count_ = 1;
    std::size_t runs_ = 0;
    std::size_t block_ = 0;
    std::size_t iterations_ = 0;
    std::uint64_t seed_ = 0;
    Path start_;
    std::vector<Path> history_;
    bool check_noise_ = false;
};

} // namespace

std::unique_ptr<Topic> method_topic() { return std::make_unique<MethodTopic>(); }

} // namespace wingbeat::cli
