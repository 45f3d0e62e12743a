// What lies under the increment operator: it runs the model and its adjoint, counts the runs and
// rejects output that is not finite.
#pragma once

#include "wingbeat/problem/norms.hpp"

namespace wingbeat::internal {

void check_rows(const arma::mat& block, std::size_t rows, const char* name);

class Forecasts {
  public:
    explicit Forecasts(std::shared_ptr<const Problem> problem);

    [[nodiscard]] const Problem& problem() const { return *problem_; }
    [[nodiscard]] const Norms& norms() const { return norms_; }
    [[nodiscard]] std::size_t runs() const { return runs_; }

    /// Rejects, on all ranks, a block that has the wrong height or is not finite.
    void check_block(const arma::mat& block, std::size_t rows, const char* name) const;

    /// The forecast of each state, in the coordinates of the end. A failed one counts as a run.
    arma::mat run(arma::mat states);

    /// The forecast of the state itself, which is run once. The second is in the state's units.
    const arma::mat& control();
    const arma::mat& raw_control();

    /// Problem::adjoint of each column, with 0 at the entries that are not measured.
    arma::mat run_adjoint(arma::mat increments);

    /// Each hears of every block: the runs so far, the model's output, and all its records.
    /// Problem::records runs in place of Problem::model while `on_records` is set.
    std::function<void(std::size_t)> on_runs;
    std::function<void(const arma::mat&)> on_output;
    std::function<void(arma::cube)> on_records;

  private:
    arma::mat last_records(arma::mat states);
    void check_output(const arma::mat& output, arma::SizeMat expected, const char* source) const;
    arma::mat counted(arma::mat input, const std::function<arma::mat(arma::mat)>& work);

    std::shared_ptr<const Problem> problem_;
    Norms norms_;
    arma::mat control_;
    arma::mat raw_control_;
    std::size_t runs_ = 0;
    std::size_t first_of_block_ = 0; ///< The number of its first run, from 1.
};

} // namespace wingbeat::internal
