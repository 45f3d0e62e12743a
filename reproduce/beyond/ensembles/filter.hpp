// The ensemble Kalman filter with perturbed observations, which it takes one at a time.
// It is written in plain loops, without BLAS, so that it gives the same bits on every CPU: a
// chaotic model would turn any other rounding into other cases.
#pragma once

#include "wingbeat/support/random.hpp"

#include <armadillo>

namespace wingbeat::reproduce {

struct Observation {
    std::size_t entry; ///< Of the state, which is observed directly.
    double error;      ///< Its standard deviation.
    arma::vec taper{}; ///< Multiplies the gain at each entry. Empty means 1.
};

/// Standard normal numbers on a grid of 2^-10, because the last bits of log and cos vary.
double portable_gaussian(const internal::RandomStream& stream, std::size_t index);

/// Of the columns, summed in their order.
arma::vec mean_member(const arma::mat& members);

/// Observes `truth` with noise, and moves the members (the columns) towards what was seen. Then it
/// multiplies their distances from the mean by `inflation`.
void assimilate(arma::mat& members, const arma::vec& truth,
                const std::vector<Observation>& observations, double inflation,
                const internal::RandomStream& noise);

} // namespace wingbeat::reproduce
