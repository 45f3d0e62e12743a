#pragma once

#include "wingbeat/problem.hpp"

namespace wingbeat::internal {

/// The maps between states near a reference state and the coordinates of a Norm.
/// Blocks are moved through, so that the Euclidean norm costs no copy.
class Coordinates {
  public:
    /// `scales` are the square roots of the weights. Keeps a reference to `state`.
    Coordinates(arma::vec scales, Model transform, Model inverse, const arma::vec& state);

    [[nodiscard]] std::size_t size() const { return size_; }

    /// The state entry behind a coordinate.
    [[nodiscard]] std::size_t entry(std::size_t coordinate) const {
        return masked() ? entries_(coordinate) : coordinate;
    }

    [[nodiscard]] double scale(std::size_t coordinate) const {
        return scales_.is_empty() ? 1 : scales_[coordinate];
    }

    [[nodiscard]] bool transforms() const { return static_cast<bool>(transform_); }

    [[nodiscard]] arma::mat of_states(arma::mat states) const;

    /// The states at `length` times each column from the reference, or their offsets from it.
    [[nodiscard]] arma::mat states_along(arma::mat directions, double length) const;
    [[nodiscard]] arma::mat increments_along(arma::mat directions, double length) const;

    /// The way back, for a length of 1.
    [[nodiscard]] arma::mat of_increments(arma::mat increments) const;

    /// The linear part, which drops the entries of weight 0 and scales the rest; its inverse; and
    /// the transposes of the two.
    [[nodiscard]] arma::mat weigh(arma::mat block) const { return gather(std::move(block), false); }
    [[nodiscard]] arma::mat unweigh(arma::mat block) const {
        return scatter(std::move(block), true);
    }
    [[nodiscard]] arma::mat weigh_transposed(arma::mat block) const {
        return scatter(std::move(block), false);
    }
    [[nodiscard]] arma::mat unweigh_transposed(arma::mat block) const {
        return gather(std::move(block), true);
    }

  private:
    [[nodiscard]] bool masked() const { return size_ != state_.n_elem; }
    [[nodiscard]] arma::mat gather(arma::mat block, bool divide) const;
    [[nodiscard]] arma::mat scatter(arma::mat block, bool divide) const;
    void rescale(arma::mat& block, bool divide) const;

    const arma::vec& state_;
    Model transform_;
    Model inverse_;
    arma::vec transformed_;
    std::size_t size_;
    arma::uvec entries_;
    arma::vec scales_;
};

} // namespace wingbeat::internal
