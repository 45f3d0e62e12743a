// state + model + a quantity at the window's end -> what that quantity is most sensitive to.
#pragma once

#include "wingbeat/perturb.hpp"

namespace wingbeat {

struct Sensitivity {
    /// Of the quantity with respect to each entry of the state, and 0 where it is not perturbed.
    arma::vec gradient;
    /// The increment of the problem's amplitude that raises the quantity most.
    arma::vec worst;

    double value = 0;     ///< Of the quantity in the control forecast.
    double predicted = 0; ///< Its change under `worst`, by the linearisation.
    double measured = 0;  ///< The same by a true forecast.
    double opposite = 0;  ///< And under minus `worst`.

    /// What ran, and the warnings. Its one perturbation is `worst`.
    Result search;
};

/// The quantity is the sum of `weights` times the forecast, in the state's units. Norm::target and
/// Options::count are not used.
Sensitivity sensitivity(const Problem& given, const arma::vec& weights, Options options = {});

} // namespace wingbeat
