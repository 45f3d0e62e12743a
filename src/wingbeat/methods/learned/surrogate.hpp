// The dynamics learnt from the records of a few forecasts, as a surrogate. It extends the local
// ensemble tangent linear model (Frolov and Bishop 2016), which makes a fit of its own at each
// point: here all points and times share one, whose coefficients follow the control.
#pragma once

#include "wingbeat/methods/learned/members.hpp"
#include "wingbeat/methods/learned/propagator.hpp"
#include "wingbeat/problem/jacobian.hpp"
#include "wingbeat/search/combining.hpp"
#include "wingbeat/search/refinement.hpp"

namespace wingbeat::internal {

class LearnedSurrogate : public Linearisation {
  public:
    /// The fit holds all members. The filter is chosen by the last, which it at first leaves out.
    LearnedSurrogate(Search& search, Records& records, const Layout& layout,
                     std::unique_ptr<Fit> fit, const Training& training, std::size_t threads);

    arma::mat apply(const arma::mat& directions) override;
    arma::mat transpose(const arma::mat& responses) override;
    void learn(const arma::mat& responses) override;
    bool stands_by(double growth) override;
    [[nodiscard]] bool misleads() const override;
    [[nodiscard]] bool follows_forecasts() const override { return true; }
    arma::vec gradient(const arma::vec& direction, const arma::vec& response) override;

  private:
    [[nodiscard]] arma::mat propagate(const Propagator::Path& path, arma::mat block,
                                      bool transposed) const;
    [[nodiscard]] arma::mat from_start(const arma::mat& directions) const;
    [[nodiscard]] arma::mat to_start(arma::mat block) const;
    [[nodiscard]] double error_on(const Training& training);
    void choose_filter(const Training& training);
    void choose_steps(const Training& training);
    void choose_rule(const Training& training);
    void use_fit();
    bool set_floor(std::size_t index);

    Search& search_;
    Records& records_;
    const Layout& layout_;
    std::size_t threads_;
    Jacobian into_transform_;
    std::unique_ptr<Fit> fit_;
    std::unique_ptr<Filter> filter_;
    std::size_t floor_ = 0;
    Propagator propagator_;
    Propagator::Path path_;
    double most_growth_;
    double predicted_ = 0;
    double error_ = 1; ///< Over the whole window, on the last member.
};

} // namespace wingbeat::internal
