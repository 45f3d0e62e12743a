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
    /// Gives all ranks the first one's values. LAPACK's answers differ between CPUs, and not only
    /// by rounding where singular values are close, so slices would not add up to one vector.
    void agree(arma::mat& values) const;
    [[nodiscard]] arma::vec column_norms(const arma::mat& block) const;
    [[nodiscard]] arma::mat gaussian(std::size_t columns, RandomStream stream) const;

    std::size_t rows;
    std::size_t offset = 0;
    std::size_t total;
    Ranks ranks;
};

/// Runs `work` on each rank. If it throws on any, it throws on all, so that none waits for ever.
void all_or_none(const Ranks& ranks, const std::function<void()>& work);

} // namespace wingbeat::internal
