#pragma once

#include "wingbeat/ranks.hpp"
#include "wingbeat/support/random.hpp"

#include <armadillo>

namespace wingbeat::internal {

/// Maps a block of long vectors, one per column, to another.
using BlockMap = std::function<arma::mat(arma::mat)>;

/// The rows of a long vector that this process holds.
struct Space {
    /// Collective.
    explicit Space(std::size_t local_rows, Ranks all_ranks = {});

    void sum(arma::mat& values) const;
    /// Among unlike ranks it is collective, and gives all the first one's values. LAPACK's answers
    /// differ by more than rounding where singular values are close.
    void agree(arma::mat& values) const;
    [[nodiscard]] arma::vec column_norms(const arma::mat& block) const;
    [[nodiscard]] arma::mat gaussian(std::size_t columns, RandomStream stream) const;

    std::size_t rows;
    std::size_t offset = 0;
    std::size_t total;
    Ranks ranks;
    bool unlike = false; ///< The ranks' BLAS differ in their rounding, as on different CPUs.
};

/// Runs `work` on each rank. If it throws on any, it throws on all, so that none waits for ever.
void all_or_none(const Ranks& ranks, const std::function<void()>& work);

} // namespace wingbeat::internal
