// What the methods share. Each returns directions of length 1 with their predicted growth, and
// describes itself in Search::result.
#pragma once

#include "wingbeat/methods/increments.hpp"
#include "wingbeat/perturb.hpp"

namespace wingbeat::internal {

/// Real forecasts along orthonormal directions: increments = Y(directions).
struct Samples {
    arma::mat directions;
    arma::mat increments;

    /// Adds the part of a unit direction that is new, if it is large. Subtracting forecasts treats
    /// the model as linear, and scaling up a small remainder would magnify that error.
    void add(arma::vec direction, arma::vec increment);
};

struct Search {
    /// Checks the options against the problem, and settles their defaults.
    Search(Increments& operator_, const Options& chosen);

    /// Forecasts that the method may still make. The control and the final checks are set aside.
    [[nodiscard]] std::size_t remaining() const { return budget - evolve.perturbed_runs(); }

    /// Up to `count` of the caller's start vectors and chords, in the coordinates of the norm.
    [[nodiscard]] arma::mat start(std::size_t count) const;

    /// The memory of the state, the norm, the caller's vectors and the blocks in flight.
    [[nodiscard]] double bytes_in_flight() const;

    /// Whether a method that keeps this much more can run; `require_room` says why not.
    [[nodiscard]] bool has_room(double bytes) const;
    void require_room(double bytes, std::string_view purpose) const;

    [[nodiscard]] RandomStream stream(std::uint64_t task) const {
        return RandomStream(options.seed).split(task);
    }

    Increments& evolve;
    const Options& options;
    Method method;
    std::size_t overhead; ///< The control, its repeat and the final checks.
    std::size_t block = 0;
    std::size_t budget = 0;
    Result result;
};

SingularVectors search_arnoldi(Search& search, const Samples& earlier = {});
SingularVectors search_full(Search& search);
SingularVectors search_local(Search& search);
SingularVectors search_automatic(Search& search);

} // namespace wingbeat::internal
