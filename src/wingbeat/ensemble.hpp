#pragma once

#include "wingbeat/problem.hpp"

namespace wingbeat {

/// The members state + p and state - p for each column p, in that order.
/// Where one of a pair would cross a bound, both are shortened, so their mean is still the state.
/// Where the state itself is out of bounds, both sit on the bound. NaN in the state stays NaN.
arma::mat centred_ensemble(const arma::vec& state, const arma::mat& perturbations,
                           const Bounds& bounds = {});

} // namespace wingbeat
