// state + model + what is known of the error -> members that are chosen to score well.
#pragma once

#include "wingbeat/perturb.hpp"

namespace wingbeat {

/// What is known of the state's error, beside its standard deviations in Norm::error.
struct Prior {
    /// The user's own members, one per column. Their differences from their mean give the error's
    /// covariance. If Norm::error is given too, they give only its correlations.
    arma::mat members{};
    /// Without members: the distance L in the correlation exp(-r^2 / 2 L^2). 0 means white noise.
    /// It counts grid points, unless there are positions.
    double correlation = 0;
    /// One row per entry of the state: up to three coordinates, and then the number of its layer.
    /// The errors of different layers are independent.
    arma::mat positions{};
};

struct ChosenMembers {
    /// States, one per column. Their mean is the state, and they keep the bounds.
    arma::mat members;
    /// The standard deviation that the prior grows into by the window's end, in the state's units.
    arma::vec spread;
    /// What ran, and the warnings. It holds no perturbations.
    Result search;
};

/// Chooses `count` members so that, at each point, they lie near the quantiles of the error, both
/// at the start and at the end of the window. With Norm::target, only its points count at the end.
/// The problem's amplitude, in units of the error, may be left 0. Options::count is not used.
ChosenMembers choose_members(const Problem& given, const Prior& prior, std::size_t count,
                             Options options = {});

} // namespace wingbeat
