// How far a perturbation travels, measured by one forecast of a few isolated impulses, and the
// probe spacing that follows from it.
#pragma once

#include "wingbeat/problem/probing.hpp"

namespace wingbeat::internal {

class Spread {
  public:
    /// The impulses lie further apart than any spacing that `probes` forecasts can pay for.
    Spread(const Lattice& lattice, std::size_t probes, RandomStream stream);

    /// Of length 1.
    [[nodiscard]] const arma::vec& impulses() const { return impulses_; }

    /// The affordable spacing with the least leak, given the response to the impulses.
    [[nodiscard]] Spacing best_spacing(const Lattice& end, const arma::vec& response,
                                       std::size_t probes) const;

  private:
    [[nodiscard]] std::size_t distance(std::size_t site, const Lattice& of,
                                       std::size_t point) const;
    [[nodiscard]] std::size_t nearest_site(const Lattice& of, std::size_t point) const;

    const Lattice& lattice_;

    std::vector<std::size_t> sites_;
    arma::vec impulses_;
};

} // namespace wingbeat::internal
