// The small-matrix half of block Gram-Schmidt. It sees only inner products, so one reduction serves
// a whole pass. With W0 the block as given, W the block now and Q the basis, it maintains
//
//     W0 = Q * on_basis + W * on_block,        on_block upper triangular, diagonal positive,
//
// while passes of Cholesky QR make W orthonormal and orthogonal to Q.
#pragma once

#include <armadillo>
#include <vector>

namespace wingbeat::internal {

/// Q(:, first:)^T W and W^T W.
struct InnerProducts {
    std::size_t first = 0;
    arma::mat with_basis;
    arma::mat gram;
};

/// W <- (W - Q(:, first:) * projection) / triangle, after which the columns `dropped` are zero.
struct BlockUpdate {
    std::size_t first = 0;
    arma::mat projection;
    arma::mat triangle;
    std::vector<bool> dropped;

    /// The block was well conditioned, so the update leaves it orthonormal to rounding.
    bool clean = false;
    /// |projection / triangle|^2: how much of the basis's own error the new columns inherit.
    /// Infinite while some column's pivot is lost in rounding.
    double inheritance = 0;
};

class BlockQr {
  public:
    /// `replicated`: unlike ranks repeat this work, and must get the same bits on any CPU.
    BlockQr(std::size_t basis_size, const arma::vec& column_norms, bool replicated = false);

    BlockUpdate next_update(const InnerProducts& products);

    /// The columns that are not dependent, and W0 in terms of Q followed by those columns.
    [[nodiscard]] std::vector<std::size_t> kept() const;
    [[nodiscard]] arma::mat coefficients() const;

  private:
    [[nodiscard]] bool negligible(std::size_t column, double remainder) const;

    bool replicated_;
    arma::vec original_norms_;
    arma::mat on_basis_;
    arma::mat on_block_;
    std::vector<bool> dropped_;
    bool first_pass_ = true; ///< Until it ends, on_block is the identity.
};

} // namespace wingbeat::internal
