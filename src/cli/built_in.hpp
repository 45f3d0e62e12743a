// The options of a built-in model, which `perturb` and `forecast` share.
#pragma once

#include "cli/parser.hpp"
#include "formats/state_file.hpp"
#include "models/built_in.hpp"

namespace wingbeat::cli {

class BuiltInOptions {
  public:
    /// Returns --model.
    Option& declare(Parser& parser);

    [[nodiscard]] const models::Choice& choice() const { return choice_; }
    [[nodiscard]] bool chosen() const { return !choice_.name.empty(); }
    [[nodiscard]] const models::BuiltIn& model() const {
        return models::built_in_named(choice_.name);
    }
    /// For the work directory.
    [[nodiscard]] std::string description() const;

    /// Lets the model choose what is read from this file, unless variables are given.
    void select(const Path& path, io::Selection& selection) const;

    /// The model, its records and adjoint, and its own norm and grid.
    [[nodiscard]] Problem problem(const io::StateFile& state, std::size_t threads, bool adjoint,
                                  io::Remarks& remarks) const;

  private:
    models::Choice choice_;
};

} // namespace wingbeat::cli
