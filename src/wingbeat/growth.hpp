// The paper's scores: exponential growth rate (EGR), its mean over states (MEGR), and the relative
// exponential growth integral (REGI).
#pragma once

#include <armadillo>

namespace wingbeat {

struct Estimate {
    double value;
    double standard_error; ///< NaN for a single sample.
};

/// log(d[k + 1] / d[k]) / dt, down each column of distances between two forecasts.
arma::mat exponential_growth_rates(const arma::mat& distances, double dt);

/// The mean of independent samples. Of the rates at one lead time over many states, it is the MEGR.
Estimate mean_of(const arma::vec& samples);

/// The integral of a rate telescopes to a log growth, so REGI is mean(log_growth) over
/// mean(reference), with one pair per state. The error is that of a ratio of paired means.
Estimate relative_growth_integral(const arma::vec& log_growth, const arma::vec& reference);

} // namespace wingbeat
