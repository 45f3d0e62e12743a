// Looks for output that cannot give a true growth: stale, unmoved or coarsely rounded.
#pragma once

#include "wingbeat/problem/forecasts.hpp"

namespace wingbeat::internal {

class OutputWatch {
  public:
    /// `input_rounding` is a share of the amplitude.
    OutputWatch(Forecasts& forecasts, double input_rounding)
        : forecasts_(forecasts), input_rounding_(input_rounding) {}

    /// Call before a forecast along `direction`, and then with its output.
    void expect(const arma::vec& direction);
    void see_output(const arma::mat& output);

    /// Most of the state was changed, and the output not at all.
    [[nodiscard]] bool is_stale(const arma::vec& direction, const arma::vec& response) const;

    /// This forecast and the control both ended where they began.
    [[nodiscard]] bool is_unmoved(const arma::vec& direction, const arma::vec& response) const;

    [[nodiscard]] double input_rounding() const { return input_rounding_; }

    /// How far the output's rounding moves a response, as a share of the amplitude. Collective.
    [[nodiscard]] double output_rounding() const;

    /// Whether a direction changes most of the state. Collective.
    [[nodiscard]] bool is_dense(const arma::vec& direction) const;

  private:
    Forecasts& forecasts_;
    double input_rounding_;
    bool reading_digits_ = false;
    std::optional<double> output_rounding_;
};

} // namespace wingbeat::internal
