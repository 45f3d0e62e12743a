// Each variable's part in a perturbation, before and after the window.
#pragma once

#include "cli/perturb/topic.hpp"

namespace wingbeat::cli {

struct Sizes {
    double rms = 0;   ///< Over all the variable's points but fill values, in its units.
    double peak = 0;  ///< The largest absolute value.
    double share = 0; ///< Of the squared norm.
};

struct VariableSizes {
    std::string name;
    std::string units;
    Sizes before{};
    std::optional<Sizes> after{}; ///< Needs Result::evolved.
};

std::vector<VariableSizes> sizes_of(const Job& job, const Result& result, std::size_t vector);

/// Those that the search may change somewhere.
Names perturbed_names(const Job& job);

} // namespace wingbeat::cli
