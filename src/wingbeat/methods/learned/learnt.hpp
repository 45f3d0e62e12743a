// Dynamics along today's control, between the coordinates of the norms: a linearisation.
#pragma once

#include "wingbeat/methods/learned/propagator.hpp"
#include "wingbeat/methods/learned/recorder.hpp"
#include "wingbeat/problem/jacobian.hpp"
#include "wingbeat/search/linearisation.hpp"

namespace wingbeat::internal {

class LearntLinearisation : public Linearisation {
  public:
    /// The dynamics are on the grid that `further` leads to from the recorder's.
    LearntLinearisation(Search& search, std::shared_ptr<Recorder> recorder, Regridding further,
                        Way taken, Dynamics learnt);

    arma::mat apply(const arma::mat& directions) override { return evolve(reduce(directions)); }
    arma::mat transpose(const arma::mat& responses) override {
        return reduce_transposed(evolve_transposed(path_, responses));
    }
    std::optional<Factors> factors() override;
    [[nodiscard]] RefinementPlan plan() const override;
    void learn(const arma::mat& responses) override;
    bool stands_by(double growth) override;
    [[nodiscard]] bool misleads() const override;
    [[nodiscard]] bool follows_forecasts() const override { return true; }
    arma::vec gradient(const arma::vec& direction, const arma::vec& response) override;
    void report() override;

    /// Adds the members of records on the recorder's grid to the fit.
    void learn_from(const Records& records);

  private:
    std::shared_ptr<Recorder> recorder_; ///< First, since its store holds the path.

  public:
    Way way;
    Dynamics dynamics;
    /// Said if true forecasts do not bear the dynamics out.
    std::string advice = "Allow more runs, or give an adjoint";

  private:
    [[nodiscard]] arma::mat reduce(const arma::mat& directions) const;
    [[nodiscard]] arma::mat reduce_transposed(const arma::mat& block) const;
    [[nodiscard]] arma::mat evolve(const arma::mat& block) const;
    [[nodiscard]] arma::mat evolve_transposed(const Path& path, const arma::mat& responses) const;
    [[nodiscard]] arma::mat propagate(const Path& path, arma::mat block, bool transposed) const;
    void use_dynamics();
    [[nodiscard]] bool delivers() const;
    bool tighten();

    Search& search_;
    Regridding further_;
    Jacobian into_transform_;
    std::vector<Stored<float>> control_;
    Path path_;
    double leg_ = 1;           ///< Today's, over that of the dynamics.
    std::size_t together_ = 1; ///< The legs that the path takes as one.
    std::optional<Propagator> propagator_;
    double predicted_ = 0;
};

} // namespace wingbeat::internal
