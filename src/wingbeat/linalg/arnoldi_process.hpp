// Block Arnoldi for an operator B. With r = dimension() and block size l it maintains
//
//     B Q(:, :r) = Q H,        Q: n x (r + l) orthonormal,        H: (r + l) x r.
//
// Q has fewer columns only when it spans the whole space.
#pragma once

#include "wingbeat/linalg/basis.hpp"

namespace wingbeat::internal {

class ArnoldiProcess {
  public:
    /// `basis` is empty. Start columns that are missing or dependent are replaced by random ones,
    /// and so are the dependent columns of each later block.
    ArnoldiProcess(Basis basis, arma::mat start, std::size_t block, RandomStream stream);

    /// Applies B to block after block, the last one narrower if need be, up to `wanted` columns.
    void advance_to(std::size_t wanted, const BlockMap& apply);

    /// Keeps only the Ritz vectors Q(:, :r) * vectors of a symmetric B, and the last block.
    void restart(const arma::mat& vectors);

    [[nodiscard]] std::size_t dimension() const { return hessenberg_.n_cols; }
    [[nodiscard]] std::size_t block() const { return block_; }
    [[nodiscard]] const arma::mat& hessenberg() const { return hessenberg_; }
    [[nodiscard]] Basis& basis() { return basis_; }
    [[nodiscard]] const Basis& basis() const { return basis_; }

  private:
    Basis basis_;
    std::size_t block_;
    RandomStream stream_;
    arma::mat hessenberg_;
};

} // namespace wingbeat::internal
