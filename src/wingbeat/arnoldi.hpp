// Block Arnoldi perturbations (BAP), step by step. wingbeat::perturb does all this in one call.
// All vectors here are in the coordinates of the norm.
#pragma once

#include "wingbeat/increment_operator.hpp"
#include "wingbeat/singular_vectors.hpp"

#include <cstdint>

namespace wingbeat {
namespace internal {
class ArnoldiProcess;
}

/// Which H gives the vectors, for a Krylov space of dimension r and block size l.
enum class Hessenberg {
    rectangular, ///< (r + l) x r: maximises growth over the space, at no further forecast.
    square,      ///< r x r: the paper's text, and its Theorem 1.
};

/// One Arnoldi run: Y Q(:, :r) = Q H. It also serves any smaller number of iterations.
/// In each function, `iterations` = 0 means all of them.
class Krylov {
  public:
    /// r: block size x iterations, or the number of unknowns if that is less.
    [[nodiscard]] std::size_t dimension(std::size_t iterations = 0) const;

    /// Q, with one column per row of the rectangular H.
    [[nodiscard]] arma::mat basis() const;

    [[nodiscard]] arma::mat hessenberg(Hessenberg shape = Hessenberg::rectangular,
                                       std::size_t iterations = 0) const;

    /// The leading right singular vectors V of H, as Q V, and their singular values.
    [[nodiscard]] SingularVectors leading(std::size_t count,
                                          Hessenberg shape = Hessenberg::rectangular,
                                          std::size_t iterations = 0) const;

    /// The 2-norm of the part of Y Q(:, :r) that lies outside the space.
    [[nodiscard]] double residual(std::size_t iterations = 0) const;

  private:
    friend Krylov block_arnoldi(IncrementOperator&, arma::mat, std::size_t, std::uint64_t);
    Krylov() = default;

    std::shared_ptr<const internal::ArnoldiProcess> process_;
};

/// The block size is the number of columns of `start`. A dependent column, there or later, is
/// replaced by a random one drawn from `seed`.
Krylov block_arnoldi(IncrementOperator& increments, arma::mat start, std::size_t iterations,
                     std::uint64_t seed = 0);

} // namespace wingbeat
