// Each variable's part in a perturbation, before and after the window.
#pragma once

#include "fields/request.hpp"
#include "wingbeat/perturb.hpp"

namespace wingbeat::fields {

struct Sizes {
    double rms = 0;   ///< Over all the variable's points but fill values, in its units.
    double peak = 0;  ///< The largest absolute value.
    double share = 0; ///< Of the squared norm.
};

struct VariableSizes {
    std::string name;
    std::string units;
    Sizes before{};
    std::optional<Sizes> after{};
};

/// The variables along the first axis of an array: those of the request, or else its indices if
/// the amplitude names one. Empty if there are none.
Names stacked_variables(const State& state, const Request& request);

/// Of one of the result's perturbations. A norm with a transform measures it beside the control.
std::vector<VariableSizes> sizes_of(const State& state, const Names& stacked, const Norm& norm,
                                    const Result& result, std::size_t vector);

/// Those that the search may change somewhere.
Names perturbed_names(const State& state, const Names& stacked, const Norm& norm);

} // namespace wingbeat::fields
