// The model: the one group that runs on every MPI rank.
#pragma once

#include "cli/search/option_group.hpp"

namespace wingbeat::cli {

class ModelOptions : public OptionGroup {
  public:
    void declare(Parser& parser) override;
    void choose(StateRequest& request) override {
        select_for(choice_, request.paths.front(), request.selection);
    }
    void prepare(Job& job) override;
    /// After all groups, since it depends on the norm and the budget.
    void add_stand_ins(Job& job);

    [[nodiscard]] bool chosen() const { return !program_.command.empty() || built_in(); }
    [[nodiscard]] std::size_t jobs() const { return program_.jobs; }
    [[nodiscard]] Forecasters forecasters(const StateFile& state);

  private:
    [[nodiscard]] bool built_in() const { return !choice_.name.empty(); }
    // A built-in model lends a counted adjoint only on request: the others do without one.
    [[nodiscard]] bool wants_own_adjoint() const {
        return adjoint_.empty() && method_ == "adjoint";
    }
    const Problem& built_in_problem(const StateFile& state);

    ProgramOptions program_;
    models::Choice choice_;
    std::optional<Problem> built_in_problem_;
    Remarks remarks_;
    std::string adjoint_, method_;
};

} // namespace wingbeat::cli
