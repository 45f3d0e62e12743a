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

    [[nodiscard]] bool chosen() const { return !program_.command.empty() || built_in_.chosen(); }
    [[nodiscard]] std::size_t jobs() const { return program_.jobs; }
    [[nodiscard]] io::Forecasters forecasters(const io::StateFile& state) const;

  private:
    io::ProgramOptions program_;
    BuiltInOptions built_in_;
    std::string adjoint_;
    std::string method_;
};

} // namespace wingbeat::cli
