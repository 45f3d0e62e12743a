// How well an ensemble brackets the truth. Members are columns, and scores are means over the rows.
#pragma once

#include "wingbeat/growth.hpp"

namespace wingbeat::reproduce {

/// The continuous ranked probability score: the integral of (F(x) - [x >= truth])^2, where F is
/// the members' distribution function. For one member it is the absolute error.
double crps(const arma::mat& members, const arma::vec& truth);

struct Scores {
    double crps;
    double variance;      ///< Of the members about their mean.
    double squared_error; ///< Of their mean.
    double spanned;       ///< The share of that which lies in the span of the members about it.
};

Scores scores_of(const arma::mat& members, const arma::vec& truth);

/// One value per case, whose mean and standard error are, to first order, those of
/// (mean(above) / mean(below))^power. So two such ratios can be compared case by case.
arma::vec ratio_by_case(const arma::vec& above, const arma::vec& below, double power = 1);

/// Where the parabola through the least of `values` and its neighbours has its minimum, as an
/// index. Unlike the index of the least value, it does not jump. It stops at the ends, and beside
/// an infinite value.
double place_of_minimum(const arma::vec& values);

} // namespace wingbeat::reproduce
