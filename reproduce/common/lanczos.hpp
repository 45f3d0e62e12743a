// Classical singular vectors: textbook Lanczos on J^T J, with J the tangent linear model in the
// coordinates of the norm and J^T from Problem::adjoint. It shares no search with the library, so
// it can be the yardstick where no full EIM fits.
#pragma once

#include "wingbeat/wingbeat.hpp"

namespace wingbeat::reproduce {

class AdjointLanczos {
  public:
    /// The norm has no weights. A transform mixes only the fields, the grid's first axis.
    AdjointLanczos(const Problem& problem, std::uint64_t seed);

    /// After this many products in all, half with J and half with J^T, or on convergence.
    arma::vec vector_after(std::size_t products);

    /// Throws if Lanczos does not converge.
    arma::vec converged_vector();

  private:
    void step();

    IncrementOperator tangent_;
    Model transposed_;
    arma::vec next_;
    std::vector<arma::vec> basis_;
    arma::mat projected_; ///< Of J^T J.
    arma::vec best_;      ///< Its leading eigenvector.
    double residual_ = 1; ///< Of that, over its eigenvalue.
};

} // namespace wingbeat::reproduce
