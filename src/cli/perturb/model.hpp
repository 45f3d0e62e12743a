// The state and the model: the one topic that every MPI rank needs.
#pragma once

#include "cli/built_in.hpp"
#include "cli/perturb/topic.hpp"
#include "runner/outside_program.hpp"

namespace wingbeat::cli {

class ModelTopic : public Topic {
  public:
    void declare(Parser& parser) override;
    void prepare(Job& job) override;

    [[nodiscard]] io::StateFile read_state() const;
    [[nodiscard]] io::Forecasters forecasters(const io::StateFile& state) const;
    [[nodiscard]] std::size_t jobs() const { return program_.jobs; }

  private:
    Path state_;
    Names variables_;
    io::ProgramOptions program_;
    BuiltInOptions built_in_;
    std::string adjoint_;
    std::string method_;
};

} // namespace wingbeat::cli
