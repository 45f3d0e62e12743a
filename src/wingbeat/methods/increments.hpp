// The evolved increment operator as the methods see it. See wingbeat/increment_operator.hpp.
#pragma once

#include "wingbeat/increment_operator.hpp"
#include "wingbeat/linalg/space.hpp"
#include "wingbeat/methods/coordinates.hpp"

#include <optional>

namespace wingbeat::internal {

void check_rows(const arma::mat& block, std::size_t rows, const char* name);

class Increments {
  public:
    /// Keeps a reference to `problem`.
    explicit Increments(const Problem& problem);

    /// `on_runs` hears the total after each block of forecasts.
    void report_to(std::function<void(std::size_t)> on_runs) { on_runs_ = std::move(on_runs); }

    /// Has the control run twice. noise() is then the distance of the two over the amplitude.
    void repeat_control() { repeat_control_ = true; }
    [[nodiscard]] std::optional<double> noise() const { return noise_; }

    static Increments& of(IncrementOperator& wrapper) { return *wrapper.implementation_; }

    [[nodiscard]] const Problem& problem() const { return problem_; }
    [[nodiscard]] const Coordinates& coordinates() const { return coordinates_; }
    [[nodiscard]] const Space& space() const { return space_; }
    [[nodiscard]] std::size_t runs() const { return runs_; }
    [[nodiscard]] std::size_t perturbed_runs() const { return perturbed_runs_; }

    /// Rejects, on all ranks, a block that has the wrong height or is not finite.
    void check_block(const arma::mat& block, std::size_t rows, const char* name) const;

    /// Y before and after the target region is applied.
    arma::mat everywhere(arma::mat directions);
    arma::mat operator()(arma::mat directions) {
        return in_target(everywhere(std::move(directions)));
    }
    [[nodiscard]] arma::mat in_target(arma::mat increments) const;

    arma::mat matrix();
    [[nodiscard]] double matrix_bytes() const;

  private:
    /// The coordinates of the forecasts.
    arma::mat forecast(arma::mat states);
    void check_forecasts(const arma::mat& forecasts, arma::SizeMat expected) const;
    const arma::mat& control();

    const Problem& problem_;
    std::function<void(std::size_t)> on_runs_;
    Coordinates coordinates_;
    Space space_;
    arma::mat control_;
    bool repeat_control_ = false;
    std::optional<double> noise_;
    std::size_t runs_ = 0;
    std::size_t perturbed_runs_ = 0;
};

} // namespace wingbeat::internal
