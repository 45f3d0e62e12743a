// The idea under every method but the paper's. A surrogate A stands in for Y and, unlike Y, has a
// transpose. With V the directions of the true forecasts so far, each round
//
//     proposes the leading vectors of  Y(V) V^T + A (I - V V^T),  by Lanczos,
//     runs true forecasts of what is new in them, and lets the surrogate learn from those.
#pragma once

#include "wingbeat/linalg/lanczos.hpp"
#include "wingbeat/methods/methods.hpp"

namespace wingbeat::internal {

class Surrogate {
  public:
    Surrogate() = default;
    Surrogate(const Surrogate&) = delete;
    Surrogate& operator=(const Surrogate&) = delete;
    virtual ~Surrogate() = default;

    virtual arma::mat apply(const arma::mat& directions) = 0;
    virtual arma::mat transpose(const arma::mat& responses) = 0;

    /// Hears the responses of the latest true forecasts. It may spend runs of its own.
    virtual void learn(const arma::mat& /*responses*/) {}

    /// Hears the growth that it predicts. Returns false if it doubts that, and has changed itself.
    virtual bool stands_by(double /*growth*/) { return true; }

    /// The transpose of the linearisation along the latest true forecast, as nearly as it is known.
    virtual arma::vec gradient(const arma::vec& response) { return transpose(response); }
};

struct RefinementPlan {
    std::size_t width; ///< Proposals in a round.
    /// Bounded, so that time stays linear in n. A rough vector will do: true forecasts correct it.
    LanczosLimits first{.tolerance = 1e-7, .max_restarts = 5};
    LanczosLimits later{.tolerance = 1e-7, .max_restarts = 0};
    /// The answer may be a last proposal, if the one before it beat all forecasts.
    bool may_venture = false;
    /// Gives up if the first round finds no more growth than the forecasts before it, times this.
    double least_first_gain = 0;
};

/// Refines until the budget ends or forecasts no longer buy growth. The search must keep samples.
/// Sets the result's prediction error, dimension and stop reason. Has no direction if it gave up.
Proposal refine(Search& search, Surrogate& surrogate, const RefinementPlan& plan);

/// The leading vectors of the surrogate alone.
arma::mat leading_vectors(Surrogate& surrogate, const Search& search, arma::mat start,
                          std::size_t count, LanczosLimits limits);

/// If runs remain and the first direction does not grow as predicted, climbs the true growth on
/// the sphere (the conditional nonlinear optimal perturbation of Mu, Duan and Wang 2003).
Proposal climb_if_nonlinear(Search& search, Surrogate& surrogate, Proposal proposal);

} // namespace wingbeat::internal
