// The evolved increment function per unit amplitude. With M the model, h the amplitude, and the
// state x and the direction v in the coordinates of the norm:
//
//     Y(v) = (M(x + h v) - M(x)) / h
//
// It runs the model, counts the runs and rejects output that is not finite.
#pragma once

#include "wingbeat/problem.hpp"

#include <cstdint>
#include <memory>

namespace wingbeat {
class Krylov;
namespace internal {
class Forecasts;
} // namespace internal

class IncrementOperator {
  public:
    /// Checks the problem. The control forecast M(x) is run when it is first needed.
    explicit IncrementOperator(Problem problem);

    /// The number of coordinates that this rank holds.
    [[nodiscard]] std::size_t size() const;

    /// Forecasts so far, the control included. Copies of an operator share the count.
    [[nodiscard]] std::size_t runs() const;

    /// Y of each column, at one forecast each. The columns should have length 1.
    arma::mat operator()(arma::mat directions);

    /// The coordinates of each column of `states`.
    [[nodiscard]] arma::mat coordinates(arma::mat states) const;

    /// What to add to the state to move it by the amplitude along each column.
    [[nodiscard]] arma::mat increments(arma::mat directions) const;

  private:
    friend arma::mat evolved_increment_matrix(IncrementOperator&);
    friend Krylov block_arnoldi(IncrementOperator&, arma::mat, std::size_t, std::uint64_t);

    std::shared_ptr<internal::Forecasts> forecasts_;
};

/// The full evolved increment matrix (EIM) over the amplitude: Y of every unit vector.
/// Throws ResourceError before the first forecast if it would not fit in memory.
arma::mat evolved_increment_matrix(IncrementOperator& increments);

} // namespace wingbeat
