#include "cli/plot/plot.hpp"
#include "cli/search/search_command.hpp"

namespace wingbeat::cli {
namespace {

class PerturbCommand : public SearchCommand {
    void declare(Parser& parser) override {
        parser.examples =
            R"(  wingbeat perturb state.npy --model lorenz96 --time 0.2 --amplitude 0.015 --output fast.npy
  wingbeat perturb analysis.nc --run './model {in} {out}' --norm energy --amplitude t=0.5 \
      --region lat=30:80,lon=-60:20 --runs 30 --workdir work --output fast.nc --plot fast.png)";
        SearchCommand::declare(parser);
        parser.path("-o,--output", output_, "For the perturbations: .npy, .nc or .txt").required();
        parser.path("--evolved", evolved_, "For what each grows into, laid out like --output");
        parser.path("--plot", plot_, "Draw the first perturbation: .png, .svg or .pdf").common();
    }

    void prepare(Job& job) override {
        job.will_write_increments({output_, evolved_}, job.options.count);
        if (!plot_.empty()) {
            check_plot(job.writes.emplace_back(plot_));
        }
        // The sizes at the end take memory, so under a limit or past 1 GiB they come on request.
        const bool affordable =
            job.options.memory == 0 && job.state.size() * job.options.count < (1U << 27U);
        job.options.evolved = affordable || !evolved_.empty() || !plot_.empty();
    }

    Result solve(Job& job) override {
        Result result = perturb(job.problem, job.options);
        // In place, since a copy would be the peak of memory. Writing marks the missing entries.
        const auto save = [&](const Path& path, arma::mat& increments) {
            job.state.write_increments(path, {increments.memptr(), increments.n_elem});
            increments.replace(arma::datum::nan, 0);
        };
        save(output_, result.perturbations);
        if (!evolved_.empty()) {
            save(evolved_, result.evolved);
        }
        return result;
    }

    void write(const Job& job, const Result& result) override {
        if (job.json) {
            print_json(json_of(job, result));
        } else {
            print_search(job, result);
            print_growth(result);
            print_sizes(job, result, "vector 1");
            fmt::print("\nThe measured growth is a lower bound on the best growth. Wrote {}.\n",
                       output_.string());
        }
        if (!plot_.empty()) {
            plot(plot_, result, job.state, job.problem.norm);
        }
    }

    Path output_, evolved_, plot_;
};

} // namespace

std::unique_ptr<Command> perturb_command() { return std::make_unique<PerturbCommand>(); }

} // namespace wingbeat::cli
