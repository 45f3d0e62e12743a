// A switch that acts in few places, as convection does, gives no noise floor: a tiny perturbation
// does not trip it. But a perturbation that is spread out can, and then nearly all of its response
// lies in those places. A smooth model would grow far more from a start that aims at them.
#pragma once

#include "wingbeat/problem/norms.hpp"

namespace wingbeat::internal {

class LocalSwitches {
  public:
    /// Call these in turn for the first forecast of each block. Slices of a state are not watched.
    void see_direction(const Norms& norms, const arma::vec& direction);
    void see_response(const Norms& norms, const arma::vec& response, std::size_t run);

    /// Empty unless such a response is about as large as the answer's.
    [[nodiscard]] std::string warning(double growth) const;

  private:
    std::size_t blocks_ = 0;
    std::size_t runs_ = 0;
    double start_values_ = 0;
    // Of the largest such response.
    double growth_ = 0;
    double values_ = 0;
    std::size_t peak_ = 0;
};

} // namespace wingbeat::internal
