// vectors -> one perturbation per pair -> members
#pragma once

#include "wingbeat/problem.hpp"

#include <cstdint>

namespace wingbeat {

struct Sampling {
    /// An even number. Each pair is then a Gaussian combination of all the vectors, with the same
    /// mean square as they have. 0 means one pair per vector.
    std::size_t members = 0;
    /// Standard deviations of the analysis error, one per state entry; 0 means not perturbed.
    /// If given, each set and then the whole ensemble is multiplied by the one factor that brings
    /// spread / error closest to 1, in least squares over the entries.
    arma::vec error{};
    std::uint64_t seed = 0;
};

/// The perturbations of an ensemble, from one or more sets of vectors (the columns of each matrix):
/// those of several regions, say, and the evolved ones of the last cycle.
class Combinations {
  public:
    explicit Combinations(std::vector<arma::mat> sets, const Sampling& sampling = {});

    [[nodiscard]] std::size_t pairs() const { return coefficients_.n_cols; }
    [[nodiscard]] arma::vec perturbation(std::size_t pair) const;
    /// All of them, one per column.
    [[nodiscard]] arma::mat perturbations() const;
    /// Their root mean square, at each entry.
    [[nodiscard]] arma::vec spread() const;

  private:
    std::vector<arma::mat> sets_;
    arma::mat coefficients_; ///< One row per vector, and one column per pair.
};

/// The members state + p and state - p for each column p, in that order.
/// Where one of a pair would cross a bound, both are shortened, so their mean is still the state.
/// Where the state itself is out of bounds, both sit on the bound. NaN in the state stays NaN.
/// Entries flagged in `float32` (one flag each, or one for all) stay within the bounds even after
/// they are rounded to single precision.
arma::mat centred_ensemble(const arma::vec& state, const arma::mat& perturbations,
                           const Bounds& bounds = {}, const std::vector<bool>& float32 = {});

} // namespace wingbeat
