// Probing by locality, in the steps that Method::automatic can stop between.
#pragma once

#include "wingbeat/methods/local/probing.hpp"
#include "wingbeat/methods/search.hpp"

namespace wingbeat::internal {

class LocalSearch {
  public:
    /// Makes no forecast.
    explicit LocalSearch(Search& search);

    /// The search forecasts that the coarsest probing takes, and the memory of the finest.
    [[nodiscard]] std::size_t least_budget() const;
    [[nodiscard]] static double bytes(const Search& search);

    /// One forecast. Chooses the spacing, and returns its leak.
    double measure_spread();

    /// One forecast, which finish() would make anyway. Returns the log of how far the fastest point
    /// of the first colour outgrows the typical one.
    double measure_contrast();

    /// Probes, then refines with the forecasts that remain.
    SingularVectors finish();

    [[nodiscard]] const Samples& samples() const { return samples_; }
    [[nodiscard]] std::string spacing_text() const;

  private:
    Probing& probing();
    void probe_remaining_colours();
    [[nodiscard]] arma::mat predict(const arma::mat& start, std::size_t restarts);
    /// Runs the model on what is new in the candidates, and says whether there was any.
    bool try_out(arma::mat candidates);
    [[nodiscard]] SingularVectors best_sampled() const;

    Search& search_;
    Lattice lattice_;
    Spacing spacing_;
    std::optional<Probing> probing_;
    std::size_t probed_ = 0;
    Samples samples_;
};

} // namespace wingbeat::internal
