// What the commands that run a model share: the options for the state, the model, the norm and the
// search, the work directory, and the MPI ranks.
#pragma once

#include "cli/commands.hpp"
#include "cli/search/model.hpp"

#include <nlohmann/json.hpp>

namespace wingbeat::cli {

using Json = nlohmann::ordered_json;

/// The variables, the method and the forecasts spent; with --verbose also the reasons and checks.
void print_search(const Job& job, const Result& result);
void print_growth(const Result& result);
/// Each variable's part in the first perturbation.
void print_sizes(const Job& job, const Result& result, const std::string& heading);

/// All of the above, for --json.
Json json_of(const Job& job, const Result& result);
void print_json(const Json& object);

class SearchCommand : public Command {
  public:
    SearchCommand();

    /// A command calls this first, and may then change the options with Parser::find and drop.
    void declare(Parser& parser) override;
    void run() override;

  protected:
    /// After the shared options, and before the first forecast. Puts its outputs in `job.writes`.
    virtual void prepare(Job& job) = 0;
    /// Calls the library, and returns what it reports of the search.
    virtual Result solve(Job& job) = 0;
    /// Writes the outputs and the summary.
    virtual void write(const Job& job, const Result& result) = 0;

  private:
    Result solve_with_progress(Job& job);

    std::shared_ptr<ModelOptions> model_ = std::make_shared<ModelOptions>();
    std::vector<std::shared_ptr<OptionGroup>> groups_;
    bool json_ = false;
    bool verbose_ = false;
};

} // namespace wingbeat::cli
