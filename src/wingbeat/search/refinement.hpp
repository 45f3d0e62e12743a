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

    /// Hears of the latest true forecasts. It may spend runs of its own.
    virtual void learn(const arma::mat& /*responses*/) {}

    /// Hears the growth that it predicts. Returns false if it doubts that, and has changed itself.
    virtual bool stands_by(double /*growth*/) { return true; }

    /// Whether true forecasts have shown that its proposals are not worth trying.
    [[nodiscard]] virtual bool misleads() const { return false; }

    /// The transpose for a climb. If it `follows_forecasts`, it is that of the linearisation along
    /// the latest true forecast, which went in this direction.
    [[nodiscard]] virtual bool follows_forecasts() const { return false; }
    virtual arma::vec gradient(const arma::vec& /*direction*/, const arma::vec& response) {
        return transpose(response);
    }
};

struct RefinementPlan {
    std::size_t width = 1; ///< Proposals in a round.
    /// Bounded, so that time stays linear in n. A rough vector will do: true forecasts correct it.
    LanczosLimits first{.tolerance = 1e-7, .max_restarts = 5};
    LanczosLimits later{.tolerance = 1e-7, .max_restarts = 0};
    /// The answer may be a last proposal, if the one before it beat all forecasts.
    bool may_venture = false;
    /// Ends after three rounds in a row that each gain less than this share.
    double least_gain = 1e-6;
    /// Ends with no direction if the surrogate misleads.
    bool may_give_up = false;
};

/// Refines until the budget ends or forecasts no longer buy growth. The search must keep samples.
/// Sets the result's prediction error, dimension and stop reason.
Proposal refine(Search& search, Surrogate& surrogate, const RefinementPlan& plan);

/// The leading vectors of the surrogate alone.
arma::mat leading_vectors(Surrogate& surrogate, const Search& search, const arma::mat& start,
                          std::size_t count, LanczosLimits limits);

} // namespace wingbeat::internal
