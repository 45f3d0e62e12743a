// Stepwise least squares for several regressions that must use the same columns, by the sweep
// operator (Goodnight 1979). Each is given as the Gram matrix of its columns and, last, its target.
#pragma once

#include <armadillo>
#include <vector>

namespace wingbeat::internal {

class Stepwise {
  public:
    /// Starts with all columns in use, since some are of use only together.
    explicit Stepwise(std::vector<arma::mat> grams);

    /// Adds and drops columns until none gains more than `price` times the squared error left.
    /// A column's price is multiplied by its cost.
    void settle(double price, const arma::vec& costs, std::size_t most);

    [[nodiscard]] arma::uvec chosen() const { return arma::find(in_use_); }

    /// One column per regression: those of the chosen columns, followed by -1 for the target.
    [[nodiscard]] arma::mat coefficients() const;

    /// Summed over the regressions.
    [[nodiscard]] double squared_error() const;

  private:
    void toggle(arma::uword column);
    [[nodiscard]] arma::vec gains() const;

    std::vector<arma::mat> swept_;
    std::vector<arma::vec> lengths_;
    arma::uvec in_use_;
};

} // namespace wingbeat::internal
