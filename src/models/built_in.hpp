// The built-in models by name. A new one is a folder here, and its entry in built_in.cpp.
// Messages name the command's options.
#pragma once

#include "fields/state.hpp"
#include "wingbeat/problem.hpp"

#include <cstdint>

namespace wingbeat::models {

using fields::Shape;

/// What a user asks for. Empty and 0 mean the default, and each model reads what concerns it.
struct Choice {
    std::string name{};
    std::string time{}; ///< Such as "0.2" or, for the atmosphere, "24h".
    std::string dt{};   ///< The longest time step.
    std::size_t records = 0;
    double forcing = 8;
    std::string setup = "physical";
    std::size_t truncation = 0;
    std::size_t threads = 1;
    bool adjoint = false; ///< Whether to set Problem::adjoint too, which costs a forecast.
};

/// A choice in whole steps, for a model on plain arrays.
struct Settings {
    std::size_t steps = 0;
    double dt = 0.01;
    std::size_t threads = 1;
    bool adjoint = false;
    double forcing = 8;
    std::string setup = "physical";
};

/// One field of this shape for each variable.
struct SpunUp {
    Shape shape;
    std::vector<std::string> dimensions;
    arma::vec values;
};

struct BuiltIn {
    BuiltIn() = default;
    /// A model on plain arrays, in its own units of time. `shape` has no axis of length 1.
    BuiltIn(std::string model_name, fields::Names names,
            Problem (*problem_of)(const Settings&, std::span<const double> state,
                                  const Shape& shape),
            SpunUp (*spin_up)(const Settings&, std::size_t size, std::uint64_t seed));

    std::string name;
    /// What it reads by default: these variables, or those of this energy norm.
    fields::Names variables;
    std::string norm;
    /// The model, its records and adjoint, and any norm and grid of its own. Rejects a state that
    /// does not suit the model.
    std::function<Problem(const Choice&, const fields::State&, fields::Remarks&)> problem;
    /// The same on every machine. `size` = 0 means the default.
    std::function<fields::Dataset(const Choice&, std::size_t size, std::uint64_t seed)> spun_up;

    /// Chooses what is read from a state with names, where the user has not.
    void select(fields::Selection& selection) const {
        selection.norm = selection.norm.empty() ? norm : selection.norm;
        if (selection.variables.empty() && variables.size() > 1) { // One may have any name.
            selection.variables = variables;
        }
    }
};

const std::vector<BuiltIn>& built_in_models();
const BuiltIn& built_in_named(std::string_view name);

/// A positive time: a number, and perhaps one of the units s, min, h and d.
struct Duration {
    double number = 0;
    std::optional<double> unit; ///< In seconds.

    Duration(const std::string& text, const std::string& option);
    /// A plain number counts in hours.
    [[nodiscard]] double seconds() const { return number * unit.value_or(3600); }
};

/// Applies `interval` that many times, and keeps the state after each.
RecordingModel recording(Model interval, std::size_t records);

} // namespace wingbeat::models
