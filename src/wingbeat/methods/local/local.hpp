// Probing by locality as a linearisation, in the steps that Method::automatic can stop between.
#pragma once

#include "wingbeat/methods/local/spread.hpp"
#include "wingbeat/methods/methods.hpp"

namespace wingbeat::internal {

class LocalProbing : public Linearisation {
  public:
    /// Makes no forecast.
    explicit LocalProbing(Search& search);

    /// The search forecasts that the coarsest probing takes, and the memory of the finest.
    [[nodiscard]] std::size_t least_budget() const;
    [[nodiscard]] static double bytes(const Search& search);

    /// One forecast. Chooses the spacing, and returns its leak.
    double measure_spread();

    /// One forecast, or two: if the impulses grow nonlinearly, probes become fewer and weaker, and
    /// finish() climbs with the runs that this saves.
    bool prepares_to_climb();

    struct Test {
        double error; ///< Of the predicted response, relative.

        double promised; ///< The predicted growth over that of a whole probe.
        double contrast; ///< The true growth over that of a whole probe.
    };
    /// Two forecasts: the first probe, and an impulse at the point where it shows most growth.
    Test test_fastest_point();

    /// The remaining probes. After them, A is complete.
    void probe();

    /// Probes, then refines with the forecasts that remain.
    Proposal finish();

    arma::mat apply(const arma::mat& directions) override;
    arma::mat transpose(const arma::mat& responses) override;
    [[nodiscard]] RefinementPlan plan() const override { return {.width = search_.options.count}; }
    void report() override;

  private:
    [[nodiscard]] const Lattice& end() const { return end_ ? *end_ : start_; }
    Probing& probing();
    void probe_remaining_colours();
    [[nodiscard]] std::string spacing_text() const;

    Search& search_;
    Lattice start_;
    std::unique_ptr<Lattice> end_; ///< If it differs.
    Spacing spacing_;
    std::unique_ptr<Probing> probing_;
    std::size_t probed_ = 0;
    arma::vec response_sum_;
    bool climbing_ = false;
    arma::vec impulse_response_;
    std::unique_ptr<Spread> spread_;
};

} // namespace wingbeat::internal
