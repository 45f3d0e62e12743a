// A sparse approximation A of a local map, from one product per colour.
//
// A colour is one field, and one phase along each axis. All its points are perturbed together, and
// each entry of the response goes to the column of the nearest of them. Unlike the map, A has a
// transpose.
#pragma once

#include "wingbeat/problem/lattice.hpp"
#include "wingbeat/support/random.hpp"

namespace wingbeat::internal {

struct AxisSpacing {
    std::size_t colours = 1; ///< Points of one colour are about this far apart.
    double drift = 0;        ///< From a point to the middle of its response.
};

struct Spacing {
    std::vector<AxisSpacing> axes;
    double leak = 0; ///< The share of a response's energy that would go to the wrong point.
};

/// The forecasts that probing at this spacing takes. Without axes: the fewest that any takes.
std::size_t probe_count(const Lattice& lattice, const Spacing& spacing = {});

class Probing {
  public:
    /// The columns of A are the points of `start`, and its rows those of `end`.
    Probing(const Lattice& start, const Lattice& end, const Spacing& spacing, RandomStream stream);

    /// Colours whose points are all masked are left out.
    [[nodiscard]] std::size_t colours() const { return colours_.size(); }

    /// Of length 1, so that a probe has the user's amplitude as a whole. The signs are random,
    /// which keeps the responses of distant points from adding up.
    [[nodiscard]] arma::vec probe(std::size_t colour) const;

    void record(std::size_t colour, const arma::vec& response);

    /// Takes the same vector out of every recorded response.
    void subtract(const arma::vec& offset);

    /// The point of a recorded colour whose column of A is longest.
    [[nodiscard]] std::size_t fastest_point(std::size_t colour) const;

    void times(const arma::mat& block, arma::mat& result) const;
    void transpose_times(const arma::mat& block, arma::mat& result) const;

    static constexpr double bytes_per_entry = sizeof(double) + sizeof(Lattice::Index);

  private:
    struct Colour {
        std::size_t field;
        std::vector<std::size_t> phases;
        std::vector<Lattice::Index> points;
    };

    [[nodiscard]] double probe_value(const Colour& colour, std::size_t point) const;

    const Lattice& start_;
    const Lattice& end_;
    Spacing spacing_;
    RandomStream stream_;
    std::vector<std::vector<Lattice::Index>> phases_; ///< Of each position on each axis.
    std::vector<Colour> colours_;

    /// Row i of A has one entry per colour: values_(c, i) in column owners_(c, i).
    arma::mat values_;
    arma::Mat<Lattice::Index> owners_;
};

} // namespace wingbeat::internal
