// The model: the one group that runs on every MPI rank.
#pragma once

#include "cli/built_in.hpp"
#include "cli/search/option_group.hpp"
#include "runner/outside_program.hpp"

namespace wingbeat::cli {

class ModelOptions : public OptionGroup {
  public:
    void declare(Parser& parser) override;
    void choose(StateRequest& request) override;
    void prepare(Job& job) override;
    /// After all groups, since it depends on the norm and the budget.
    void add_stand_ins(Job& job);

    [[nodiscard]] bool chosen() const { return !program_.command.empty() || built_in_.chosen(); }
    [[nodiscard]] std::size_t jobs() const { return program_.jobs; }
    [[nodiscard]] io::Forecasters forecasters(const io::StateFile& state);

  private:
    [[nodiscard]] bool wants_own_adjoint() const;
    const Problem& built_in_problem(const io::StateFile& state);

    io::ProgramOptions program_;
    BuiltInOptions built_in_;
    std::optional<Problem> built_in_problem_;
    io::Remarks remarks_;
    std::string adjoint_;
    std::string method_;
};

} // namespace wingbeat::cli
