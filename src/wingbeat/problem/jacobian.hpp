// The derivative of a norm's transform, which a transpose has to pass through. The transform is
// cheap and couples only nearby values, so probing it finds the whole sparse matrix.
#pragma once

#include "wingbeat/problem/probing.hpp"

namespace wingbeat::internal {

class Jacobian {
  public:
    /// Of `map` at `point`, over the entries of positive weight. No map means the identity.
    Jacobian(const Problem& problem, const Model& map, const arma::mat& point);
    Jacobian(const Jacobian&) = delete;
    Jacobian& operator=(const Jacobian&) = delete;

    /// On blocks laid out like the state.
    [[nodiscard]] arma::mat times(arma::mat block) const;
    [[nodiscard]] arma::mat transpose_times(arma::mat block) const;

  private:
    arma::vec point_;
    std::unique_ptr<Coordinates> entries_;
    std::unique_ptr<Lattice> lattice_;
    std::unique_ptr<Probing> matrix_;
    arma::vec steps_; ///< The matrix holds the derivative times these, column by column.
};

} // namespace wingbeat::internal
