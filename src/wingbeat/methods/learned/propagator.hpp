// Integrates d' = G L d over the window, with G at both ends too, and its exact transpose. L is
// constant within a leg, so a step is a Taylor series, and the transpose runs the legs backwards.
#pragma once

#include "wingbeat/methods/learned/dynamics.hpp"

namespace wingbeat::internal {

/// For each leg of a trajectory, or for so many legs together, one plane per feature.
using Path = std::vector<Stored<float>>;
Path path_along(const Dynamics& dynamics, std::span<const Stored<float>> control, Store& store,
                std::size_t together = 1);
/// The same for each time.
Path path_through(const Dynamics& dynamics, std::span<const Stored<float>> control, Store& store);

constexpr double stable_step = 2.3; ///< The series is stable up to 2.8 on both axes.

class Propagator {
  public:
    /// Keeps a reference to the dynamics. A leg of the path is `leg` times one of theirs.
    Propagator(const Dynamics& dynamics, const Path& path, const Tuning& tuning, double leg = 1);

    double radius = 1; ///< The fastest change, in radians or e-foldings per leg.

    [[nodiscard]] arma::fmat propagate(const Path& path, arma::fmat increment, bool transposed,
                                       std::size_t threads) const;

    // Its parts. The first two replace the increment by L or G times it.
    void apply_terms(const arma::fmat& features, arma::fmat& increment, arma::fmat& work,
                     std::size_t threads) const;
    void project(arma::fmat& increment, bool transposed) const;
    [[nodiscard]] arma::fmat damping_of(const arma::fmat& increment) const;

  private:
    /// All products that add up to one plane, with one column of weights per row of the grid.
    struct Sum {
        std::vector<Product> places;
        arma::fmat weights;
    };

    void collect_sums(const Dynamics& dynamics, double leg);
    void add_up(const std::vector<Sum>& sums, const arma::fmat& features, const arma::fmat& from,
                const arma::fmat& masks, arma::fmat& to, std::size_t threads) const;
    [[nodiscard]] arma::fmat scale_waves(arma::fmat increment, const arma::fmat& factors) const;
    /// Replaces the increment by G L or its transpose times it.
    void rate(const arma::fmat& features, arma::fmat& increment, bool transposed, arma::fmat& work,
              std::size_t threads) const;

    const Layout& layout_;
    Sources sources_;
    Filter filter_;
    Enforcement enforcement_;
    arma::fmat damping_;
    double calming_;
    std::vector<Sum> per_channel_;
    std::vector<Sum> per_source_;
    int steps_ = 1;
};

} // namespace wingbeat::internal
