// The increment operator Y of wingbeat/increment_operator.hpp, with all that a search needs of it.
// It is the only place that runs the model or its adjoint, counts the runs and judges a forecast.
#pragma once

#include "wingbeat/problem/judge.hpp"
#include "wingbeat/problem/noise_floor.hpp"

namespace wingbeat::internal {

void check_rows(const arma::mat& block, std::size_t rows, const char* name);

/// What a forecast is for. A survey runs many unrelated directions of length 1.
enum class Role { survey, answer, other };

class Forecasts {
  public:
    explicit Forecasts(std::shared_ptr<const Problem> problem);

    [[nodiscard]] const Problem& problem() const { return *problem_; }
    [[nodiscard]] const Norms& norms() const { return norms_; }
    [[nodiscard]] std::size_t runs() const { return runs_; }

    /// Rejects, on all ranks, a block that has the wrong height or is not finite.
    void check_block(const arma::mat& block, std::size_t rows, const char* name) const;

    /// Without this, only output of the wrong shape or that is not finite is rejected.
    void judge_all(bool refuse_stale, Warn warn);

    /// The forecast of the state itself, which is run once. The second is in the state's units.
    const arma::mat& control();
    const arma::mat& raw_control();

    /// Y of each direction, before the target region is applied. A failed run counts too.
    /// `evolved` gets each forecast minus the control, in the state's units.
    arma::mat evolve(arma::mat directions, Role role = Role::other, arma::mat* evolved = nullptr);

    /// Problem::adjoint of each column, with 0 at the entries that are not measured.
    arma::mat run_adjoint(arma::mat increments);

    /// Runs the control again. Returns the difference, as a share of the amplitude.
    double measure_noise();

    /// Whether the model has a noise floor that matters beside this growth. The first call spends a
    /// forecast on a tiny perturbation, which tells a floor from a response that is only nonlinear.
    bool measure_floor(double growth, RandomStream stream);
    [[nodiscard]] bool suspects_floor() const { return floor.suspected(norms_.end_space()); }

    /// Warns of whatever else has counted in the answer's growth.
    void judge_answer(double growth) const;

    NoiseFloor floor;
    /// What the latest test has shown, unless a noise floor explains it.
    bool nonlinear = false;

    /// Each hears of every block: the runs so far, and all the model's records.
    /// Problem::records runs in place of Problem::model while `on_records` is set.
    std::function<void(std::size_t)> on_runs;
    std::function<void(arma::cube)> on_records;

  private:
    /// The forecast of each state, in the coordinates of the end. `look` sees the raw output.
    arma::mat run(arma::mat states, const std::function<void(const arma::mat&)>& look);
    arma::mat last_records(arma::mat states);
    void check_output(const arma::mat& output, arma::SizeMat expected, const char* source) const;
    arma::mat counted(arma::mat input, const std::function<arma::mat(arma::mat)>& work);

    std::shared_ptr<const Problem> problem_;
    Norms norms_;
    std::optional<Judge> judge_;
    arma::mat control_;
    arma::mat raw_control_;
    double noise_ = 0;
    std::size_t runs_ = 0;
    std::size_t first_of_block_ = 0; ///< The number of its first run, from 1.
};

} // namespace wingbeat::internal
