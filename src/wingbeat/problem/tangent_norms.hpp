// The norms, linearised: the maps between their coordinates and small increments in the state's
// units, with their transposes. An adjoint or a stand-in works between these.
#pragma once

#include "wingbeat/problem/forecasts.hpp"
#include "wingbeat/problem/jacobian.hpp"

namespace wingbeat::internal {

class TangentNorms {
  public:
    /// Runs the control, if that has not been done.
    explicit TangentNorms(Forecasts& forecasts)
        : norms_(forecasts.norms()),
          from_start_(forecasts.problem(),
                      norms_.start().transforms() ? forecasts.problem().norm.inverse : Model(),
                      norms_.start().transforms()
                          ? forecasts.problem().norm.transform(norms_.state())
                          : arma::mat()),
          to_end_(forecasts.problem(), forecasts.problem().norm.transform,
                  forecasts.raw_control()) {}

    [[nodiscard]] arma::mat increments_of(arma::mat directions) const {
        return from_start_.times(norms_.start().unweigh(std::move(directions)));
    }
    [[nodiscard]] arma::mat increments_of_transposed(arma::mat increments) const {
        return norms_.start().unweigh_transposed(
            from_start_.transpose_times(std::move(increments)));
    }

    /// In the target region.
    [[nodiscard]] arma::mat responses_of(arma::mat increments) const {
        return norms_.in_target(norms_.end().weigh(to_end_.times(std::move(increments))));
    }
    [[nodiscard]] arma::mat responses_of_transposed(arma::mat responses) const {
        return to_end_.transpose_times(
            norms_.end().weigh_transposed(norms_.in_target(std::move(responses))));
    }

  private:
    const Norms& norms_;
    Jacobian from_start_;
    Jacobian to_end_;
};

} // namespace wingbeat::internal
