// Integrates d' = G L d over the window, with the filter G at both ends too. L is constant within
// a leg, so a step is a Taylor series, and the transpose only runs through the legs backwards.
#pragma once

#include "wingbeat/methods/learned/filter.hpp"
#include "wingbeat/methods/learned/generator.hpp"

namespace wingbeat::internal {

class Propagator {
  public:
    /// The features of each leg of a trajectory, given its control at each time.
    using Path = std::vector<Shelf::Item<float>>;

    Propagator(const Layout& layout, const Fit& fit)
        : layout_(layout), generator_(std::in_place, layout, fit) {}

    /// Takes new coefficients for the same terms.
    void refit(const Fit& fit) { generator_.emplace(layout_, fit); }

    [[nodiscard]] Path path_along(const std::function<arma::fmat(std::size_t)>& control,
                                  Shelf& shelf) const;

    /// Takes this filter, and enough steps per leg for the fastest change that it lets through.
    /// Returns false if that is too fast to have come from the records.
    bool use(const Filter& filter, const Path& path);

    /// The fastest change, in radians or e-foldings per leg.
    [[nodiscard]] double radius() const { return radius_; }

    /// Beyond those that stability needs.
    int extra_steps = 0;

    [[nodiscard]] arma::fmat propagate(const Path& path, arma::fmat increment, bool transposed,
                                       std::size_t threads) const;

  private:
    void rate(const arma::fmat& features, arma::fmat& increment, bool transposed, arma::fmat& work,
              std::size_t threads) const;

    const Layout& layout_;
    std::optional<Generator> generator_;
    const Filter* filter_ = nullptr;
    double radius_ = 0;
    int steps_ = 1;
};

} // namespace wingbeat::internal
