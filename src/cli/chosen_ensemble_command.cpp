// The form of `wingbeat ensemble` that runs the model.
#include "cli/member_files.hpp"
#include "cli/search/search_command.hpp"
#include "fields/uses.hpp"

namespace wingbeat::cli {
namespace {

class ChosenEnsembleCommand : public SearchCommand {
    void declare(Parser& parser) override {
        parser.examples =
            "  wingbeat ensemble analysis.nc --run './model {in} {out}' --members 10 \\\n"
            "      --error error.nc --correlation 500km --output members";
        SearchCommand::declare(parser);
        parser.drop("--count");
        parser.find("--amplitude")->optional("Of the test forecasts, in units of the error");
        parser.find("--error")->common().help = "The standard deviations of the state's error";
        parser.count("--members", count_, "How many to choose").required();
        parser.paths("--from", from_, "Your own members, as the prior").common();
        parser
            .text("--correlation", correlation_, "LENGTH",
                  "Of --error: grid points, or as in 500km")
            .common();
        parser.path("-o,--output", output_, "For member001 and so on").shown_as("DIR").required();
        parser.path("--spread", spread_, "For the spread expected at the window's end");
        parser.positive("--scale", scale_, "Multiply the spread (1)");
    }

    void prepare(Job& job) override {
        require(count_ >= 2, "--members must be at least 2");
        arma::mat given;
        for (const Path& path : from_) {
            read_members(path, job, given);
        }
        prior_ =
            prior_of(job.state, std::move(given), correlation_, scale_, job.problem, job.remarks);
        job.wants_transpose = true;
        job.will_write_increments({spread_}, 1);
        files_in(job).check();
    }

    /// A directory holds members, or is one if the state lies in several files.
    static void read_members(const Path& path, Job& job, arma::mat& members) {
        std::set<Path> folders;
        std::error_code is_a_file;
        for (const auto& entry : std::filesystem::directory_iterator(path, is_a_file)) {
            if (entry.is_directory() && !entry.path().filename().native().starts_with('.')) {
                folders.insert(entry);
            }
        }
        for (const Path& each : folders.empty() ? std::set{path} : folders) {
            const Sources sources = open_stack(job.state, {each}, Axis::member);
            members.insert_cols(members.n_cols, members_in(job.state, sources));
            append(job.reads, mapped(sources, &Source::name));
        }
    }

    [[nodiscard]] MemberFiles files_in(const Job& job) const {
        std::vector<Path> used = job.reads;
        used.push_back(spread_);
        return {job.state, output_, count_, false, used};
    }

    Result solve(Job& job) override {
        chosen_ = choose_members(job.problem, prior_, count_, job.options);
        return chosen_.search;
    }

    void write(const Job& job, const Result& result) override {
        const MemberFiles files = files_in(job);
        files.write([&](std::size_t member) { return chosen_.members.col(member); });
        if (!spread_.empty()) {
            job.state.write_increments(spread_, {chosen_.spread.memptr(), chosen_.spread.n_elem});
        }
        if (job.json) {
            Json object = json_of(job, result);
            for (std::size_t member = 0; member < count_; ++member) {
                object["members"].push_back(output_ / files.name(member));
            }
            print_json(object);
        } else {
            print_search(job, result);
            files.print_summary();
        }
    }

    std::size_t count_ = 0;
    std::vector<Path> from_;
    std::string correlation_;
    double scale_ = 1;
    Path output_;
    Path spread_;
    Prior prior_;
    ChosenMembers chosen_;
};

} // namespace

std::unique_ptr<Command> chosen_ensemble_command() {
    return std::make_unique<ChosenEnsembleCommand>();
}

} // namespace wingbeat::cli
