// How the search spends its forecasts.
#include "cli/search/option_group.hpp"
#include "wingbeat/support/resources.hpp"

namespace wingbeat::cli {
namespace {

class MethodOptions : public OptionGroup {
    void declare(Parser& parser) override {
        parser.group = "The method";
        parser.count("--runs", given_.runs, "The most forecasts to make in all").common();
        parser.count("--count", given_.count, "The number of perturbations (1)").common();
        parser.count("--block", given_.block, "Arnoldi's block size (4)");
        parser.count("--iterations", given_.iterations, "Arnoldi's iterations (10)")
            .excludes("--runs");
        parser.choice("--hessenberg", hessenberg_, {"rectangular", "square"},
                      "The shape of Arnoldi's H (rectangular)");
        parser.path("--start", start_, "Start vectors, such as an earlier output");
        parser.paths("--history", history_,
                     "Earlier states, oldest first, whose differences are start vectors");
        parser.whole("--seed", given_.seed, "For random numbers (0)");
        parser.flag("--check-noise", given_.check_noise,
                    "Run the control twice, and report the difference");
        parser.text("--memory", memory_, "SIZE", "A limit such as 8GB; the rest goes to disk");
        parser.group = "Learnt dynamics";
        parser.positive("--coarsen", given_.coarsen, "Learn on cells this many times wider");
        parser.path("--save-dynamics", save_dynamics_, "Keep what was learnt");
        parser.path("--dynamics", dynamics_, "Use what was learnt before");
    }

    void prepare(Job& job) override {
        Options& options = job.options;
        given_.method = options.method;
        given_.workdir = options.workdir;
        options = given_;
        options.refuse_stale = true;
        options.hessenberg = hessenberg_ == "square" ? Hessenberg::square : Hessenberg::rectangular;
        options.memory = memory_.empty() ? 0 : memory_beside(job.own_memory);
        read_files(job);
        job.inputs.insert({{"--start", fingerprint(span_of(options.start))},
                           {"--history", fingerprint(span_of(options.history))},
                           {"--count", std::to_string(options.count)},
                           {"--runs", std::to_string(options.runs)},
                           {"--block", std::to_string(options.block)},
                           {"--iterations", std::to_string(options.iterations)},
                           {"--hessenberg", hessenberg_},
                           {"--seed", std::to_string(options.seed)},
                           {"--check-noise", options.check_noise ? "yes" : "no"}});
    }

    void finish(const Job& /*job*/, const Result& result) override {
        if (!result.dynamics.empty()) {
            write_whole(save_dynamics_, result.dynamics);
        } else if (!save_dynamics_.empty()) {
            warn("no dynamics were learnt, so --save-dynamics wrote nothing");
        }
    }

    [[nodiscard]] std::size_t memory_beside(std::size_t own) const {
        const std::size_t limit = internal::parse_bytes(memory_);
        require(limit > own, "--memory {} is too little: the state and its copies alone take {}",
                memory_, internal::format_bytes(static_cast<double>(own)));
        return limit - own;
    }

    void read_files(Job& job) const {
        const StateFile& state = job.state;
        job.options.start =
            start_.empty() ? arma::mat() : columns_of(read_increments(state, start_), state);
        for (const Path& path : history_) {
            job.options.history.insert_cols(job.options.history.n_cols,
                                            columns_of(read_states(state, path), state));
        }
        job.reads.push_back(start_);
        append(job.reads, history_);
        if (!dynamics_.empty()) {
            job.options.dynamics = read_file(dynamics_);
            job.reads.push_back(dynamics_ == save_dynamics_ ? Path() : dynamics_);
        }
        if (!save_dynamics_.empty()) {
            job.options.save_dynamics = true;
            job.writes.push_back(save_dynamics_);
        }
    }

    Options given_;
    std::string hessenberg_ = "rectangular";
    std::string memory_;
    std::vector<Path> history_;
    Path start_, dynamics_, save_dynamics_;
};

} // namespace

std::unique_ptr<OptionGroup> method_options() { return std::make_unique<MethodOptions>(); }

} // namespace wingbeat::cli
