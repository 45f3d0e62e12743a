// What goes with a state. Values come back in the state's order and units, matched by coordinates;
// what cannot be matched throws std::invalid_argument with the cause. A fill value reads as NaN.
#pragma once

#include "fields/state.hpp"

namespace wingbeat::fields {

/// States in a row, the earliest first.
struct Records {
    std::size_t count = 0;
    Values values{};
    std::size_t times = 0; ///< How many the sources hold, which may be more than are given.
    std::string warning{}; ///< Such as why only the last is given.
    /// For each variable, the mean square of its packing's steps, in the state's units.
    Values squared_steps{};
    std::optional<double> window{}; ///< Seconds from the state to the last, if both tell a time.
};

/// Reads the outputs of one model, and refuses one that ends at another time than the first.
class Forecasts {
  public:
    explicit Forecasts(const State& state) : state_(&state) {}

    /// From any number of sources: one for each time, for some of the variables, or both. Those
    /// that give no times count in their order.
    Records read(const Sources& sources, bool last_only = false);

  private:
    const State* state_;
    Values ends_; ///< Of each variable in the first output. NaN where it tells no time.
};

/// Empty unless the output is packed too coarsely for the perturbation in `input`. Packing that
/// changes from file to file does not show in the values.
std::string packing_warning(const State& state, const Records& output,
                            std::span<const double> input);

/// All the states in a row, however they are spaced in time.
Values states_in(const State& state, const Sources& sources);

/// One or more in a row: a set of perturbations, or one laid out like the state. Fill values read
/// as 0. If it is said which variables the set has `held`, so do the others.
Values increments_in(const State& state, const Sources& sources, const Names& held = {});

/// Numbers for each entry of the state, or for many entries at once.
struct PerEntry {
    Sources sources{};      ///< None if nothing is given.
    std::string variable{}; ///< The one that serves for all of the state's. May be empty.
};

/// How a change of units acts on a number.
enum class Measure {
    value,      ///< As on a bound.
    difference, ///< It only scales, as a standard deviation.
    number,     ///< Not at all, as on a weight.
};

/// One per entry, repeated along the dimensions that the sources lack. If `partial`, they may hold
/// only some of the state's variables, and the others get 0.
Values per_entry(const State& state, const PerEntry& given, Measure measure, bool partial = false);

/// Like per_entry, but finite and not negative, with 0 for a fill value here or in the state.
Values weights_in(const State& state, const PerEntry& given, Remarks& remarks);
Values errors_in(const State& state, const PerEntry& given, Remarks& remarks);

} // namespace wingbeat::fields
