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

    [[nodiscard]] bool chosen() const { return !name_.empty(); }
    /// 0 without --records.
    [[nodiscard]] std::size_t records() const { return records_; }
    [[nodiscard]] const Names& variables() const { return models::built_in_named(name_).variables; }
    /// For the work directory.
    [[nodiscard]] std::string description() const;

    /// The variables to read from this file: those given, or else the model's own.
    [[nodiscard]] Names variables_in(const Path& path, const Names& given) const;

    /// Sets the model, its records, its own norm and its grid.
    [[nodiscard]] Problem problem(const io::StateFile& state, std::size_t threads,
                                  bool adjoint = false) const;

    /// The same on every machine. `size` = 0 means the default.
    [[nodiscard]] io::Dataset spun_up_state(std::size_t size, std::uint64_t seed) const;

  private:
    [[nodiscard]] models::Settings settings_for(double time) const;

    std::string name_;
    double time_ = 0;
    std::size_t records_ = 0;
    models::Settings settings_;
};

} // namespace wingbeat::cli
