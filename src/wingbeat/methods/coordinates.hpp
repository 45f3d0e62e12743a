#pragma once

#include "wingbeat/problem.hpp"

namespace wingbeat::internal {

/// The maps between states near a reference state and the coordinates of a Norm.
/// Blocks are moved through, so that the Euclidean norm costs no copy.
class Coordinates {
  public:
    /// Rejects weights, targets and states that make no norm. Keeps a reference to `state`.
    Coordinates(const Norm& norm, const arma::vec& state);

    [[nodiscard]] std::size_t size() const { return size_; }

    /// The state entry behind a coordinate.
    [[nodiscard]] std::size_t entry(std::size_t coordinate) const {
        return masked() ? entries_(coordinate) : coordinate;
    }

    /// Per coordinate: the square root of its weight, and of its target weight (empty if none).
    [[nodiscard]] const arma::vec& scales() const { return scales_; }
    [[nodiscard]] const arma::vec& target() const { return target_; }

    [[nodiscard]] arma::mat of_states(arma::mat states) const;

    /// The states at `length` times each column from the reference, or their offsets from it.
    [[nodiscard]] arma::mat states_along(arma::mat directions, double length) const;
    [[nodiscard]] arma::mat increments_along(arma::mat directions, double length) const;

    /// The way back. Under a transform each increment is first scaled to `length`.
    [[nodiscard]] arma::mat of_increments(arma::mat increments, double length) const;

  private:
    [[nodiscard]] bool masked() const { return size_ != state_.n_elem; }
    [[nodiscard]] arma::mat weigh(arma::mat block) const;
    [[nodiscard]] arma::mat unweigh(arma::mat block) const;

    const arma::vec& state_;
    Model transform_;
    Model inverse_;
    arma::vec transformed_;
    std::size_t size_;
    arma::uvec entries_;
    arma::vec scales_;
    arma::vec target_;
};

} // namespace wingbeat::internal
