// A cheap linear map A that stands in for the increment operator Y and, unlike Y, has a transpose.
// It maps directions to responses in the target. Probing, learnt dynamics, the user's adjoint and a
// stand-in model each give one. Singular vectors, sensitivities and members each use any of them.
#pragma once

#include "wingbeat/linalg/factored_lanczos.hpp"
#include "wingbeat/search/search.hpp"

namespace wingbeat::internal {

/// How to find singular vectors with a linearisation, given its cost and its accuracy.
struct RefinementPlan {
    std::size_t width = 1;       ///< Proposals in a round.
    std::size_t first_width = 0; ///< In the first round, if there are more.
    /// Bounded, so that time stays linear in n. A rough vector will do: true forecasts correct it.
    LanczosLimits first{.tolerance = 1e-7, .max_restarts = 5};
    LanczosLimits later{.tolerance = 1e-7, .max_restarts = 0};
    /// The answer may be a last proposal, if the one before it beat all forecasts.
    bool may_venture = false;
    /// Ends after three rounds in a row that each gain less than this share.
    double least_gain = 1e-6;
    /// Ends with no direction if the linearisation misleads.
    bool may_give_up = false;
};

class Linearisation {
  public:
    Linearisation() = default;
    Linearisation(const Linearisation&) = delete;
    Linearisation& operator=(const Linearisation&) = delete;
    virtual ~Linearisation() = default;

    /// Neither makes a run.
    virtual arma::mat apply(const arma::mat& directions) = 0;
    virtual arma::mat transpose(const arma::mat& responses) = 0;

    /// If A passes through a small space, Lanczos keeps its vectors there.
    virtual std::optional<Factors> factors() { return std::nullopt; }

    [[nodiscard]] virtual RefinementPlan plan() const { return {}; }

    /// Hears of the latest samples. It may spend runs of its own.
    virtual void learn(const arma::mat& /*responses*/) {}

    /// Hears the growth that it predicts. Returns false if it doubts that, and has changed itself.
    virtual bool stands_by(double /*growth*/) { return true; }

    /// Whether true forecasts have shown that its proposals are not worth trying.
    [[nodiscard]] virtual bool misleads() const { return false; }

    /// The best transpose of one response that it can give, which may cost a run. If it
    /// `follows_forecasts`, that is along the latest true forecast, which went in this direction.
    [[nodiscard]] virtual bool follows_forecasts() const { return false; }
    virtual arma::vec gradient(const arma::vec& /*direction*/, const arma::vec& response) {
        return transpose(response);
    }

    /// Whether apply() and transpose() know nothing beyond the samples that it has learnt from, and
    /// whether gradient() then costs a run.
    [[nodiscard]] virtual bool knows_only_samples() const { return false; }
    [[nodiscard]] virtual bool has_costly_gradient() const { return false; }

    /// After its use: adds to the search's result what it has found, and its warnings.
    virtual void report() {}
};

/// A matrix that is known in full.
class MatrixLinearisation : public Linearisation {
  public:
    explicit MatrixLinearisation(arma::mat given) : matrix(std::move(given)) {}
    arma::mat apply(const arma::mat& directions) override { return matrix * directions; }
    arma::mat transpose(const arma::mat& responses) override { return matrix.t() * responses; }

    arma::mat matrix;
};

/// The distance between a predicted and a true response, over the longer of them.
double relative_error(const arma::vec& predicted, const arma::vec& response);

/// The leading right singular vectors of A alone. `start` may have no column.
arma::mat leading_vectors(Linearisation& linear, const Search& search, const arma::mat& start,
                          std::size_t count, LanczosLimits limits);

} // namespace wingbeat::internal
