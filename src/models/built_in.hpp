// The built-in models by name. A new one is a folder here, and its entry in built_in.cpp.
#pragma once

#include "wingbeat/problem.hpp"

#include <cstdint>
#include <span>
#include <string>

namespace wingbeat::models {

using Shape = std::vector<std::size_t>;

/// Each model reads those that concern it.
struct Settings {
    std::size_t steps = 0;
    double dt = 0.01;
    std::size_t threads = 1;
    bool adjoint = false; ///< Whether to set Problem::adjoint too, which costs a forecast.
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
    std::string name;
    std::vector<std::string> variables;
    /// The model, its own norm and its grid. Rejects a state that does not suit the model.
    /// `shape` has no axis of length 1.
    Problem (*problem)(const Settings&, std::span<const double> state, const Shape& shape);
    /// The same on every machine. `size` = 0 means the default.
    SpunUp (*spun_up)(const Settings&, std::size_t size, std::uint64_t seed);
};

const std::vector<BuiltIn>& built_in_models();
const BuiltIn& built_in_named(std::string_view name);

/// Applies `interval` that many times, and keeps the state after each.
RecordingModel recording(Model interval, std::size_t records);

} // namespace wingbeat::models
