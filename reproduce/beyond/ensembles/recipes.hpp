// The ways to make an ensemble about an analysis that are compared.
#pragma once

#include "beyond/ensembles/twin.hpp"

#include <map>

namespace wingbeat::reproduce {

constexpr std::size_t ensemble_size = 10;
constexpr std::size_t search_window = 40; ///< In steps.

/// Recipe -> what it adds to the last analysis for each member. All have about the filter's
/// estimate of the error as their spread, so that one further factor is left to tune.
using Offsets = std::map<std::string, arma::mat>;

Offsets make_offsets(const Twin& twin, const Analyses& analyses, std::uint64_t seed);

/// The chosen members that know as much as this recipe: the filter's members, or only its error.
inline std::string chosen_beside(const std::string& recipe) {
    return recipe.find("filter") == std::string::npos ? "chosen_error" : "chosen_filter";
}

} // namespace wingbeat::reproduce
