// Chooses one channel's terms from the dictionary, which has too many pairs for one regression.
// A round ranks all pairs by how well they match what is still unexplained, and lets the best
// compete with those already chosen. It ends when the error on a member left out stops falling.
#pragma once

#include "wingbeat/methods/learned/table.hpp"

namespace wingbeat::internal {

/// For one row of the grid: the samples to fit and to judge by, and the sizes of their columns.
struct RowSamples {
    const Table* fitted;
    const Table* left_out;
    arma::frowvec feature_means{}, feature_factors{}, view_factors{};
};

class Equation {
  public:
    Equation(const Planes& planes, const Terms& dictionary, const std::vector<RowSamples>& rows,
             std::size_t channel, const Tuning& tuning);

    std::vector<Term> terms;
    arma::mat coefficients;         ///< One column per sampled row, which ends in -1.
    std::vector<arma::fvec> wanted; ///< Per row: what the residual asks of d'.
    double error;
    bool done;

    void find_wanted();

    /// `plain_scores` rank the views with the constant feature.
    void improve(const arma::fvec& plain_scores, double haste);

  private:
    [[nodiscard]] arma::fvec residual(const arma::fmat& design, std::size_t row) const;

    void add_candidates(const arma::fvec& plain_scores, std::vector<Term>& pool) const;

    /// Takes the new terms if they explain the member left out better.
    void judge(double haste);

    const Tuning& tuning_;
    const Terms& dictionary_;
    const std::vector<RowSamples>& rows_;
    std::size_t channel_;
    arma::uvec features_;
    arma::uvec views_;
    std::vector<Term> current_; ///< The best so far are `terms`.
    arma::mat current_coefficients_;
    int idle_rounds_ = 0;
    double samples_ = 0;
    double moving_rows_ = 0;
};

} // namespace wingbeat::internal
