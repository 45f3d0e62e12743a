// The ways to make an ensemble about an analysis that are compared.
#pragma once

#include "beyond/ensembles/twin.hpp"

#include <map>

namespace wingbeat::reproduce {

constexpr std::size_t ensemble_size = 10;

/// Recipe -> what it adds to the last analysis for each member. All are scaled to the filter's
/// estimate of the error, so that one further factor is left to tune.
using Offsets = std::map<std::string, arma::mat>;

Offsets make_offsets(const Twin& twin, const Analyses& analyses, std::uint64_t seed);

} // namespace wingbeat::reproduce
