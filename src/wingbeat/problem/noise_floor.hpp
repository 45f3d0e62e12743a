// A model with switches has a noise floor: any change of its input moves the output by about the
// same amount. Each response is taken from the same control, which has its own share of that. So
// the responses to orthogonal directions all hold one vector, the offset, and that gives it away.
#pragma once

#include "wingbeat/linalg/space.hpp"

#include <optional>

namespace wingbeat::internal {

class NoiseFloor {
  public:
    /// Keeps a few thousand entries of each of the first responses.
    void see(const arma::mat& responses);

    /// Whether an offset stands out that no forecast has explained yet. Collective.
    [[nodiscard]] bool suspected(const Space& space) const;

    [[nodiscard]] bool found() const { return height.value_or(0) > 0; }

    /// As a share of the amplitude, once it has been measured. 0 if it does not matter.
    std::optional<double> height;
    /// If not empty, it is taken out of every response.
    arma::vec offset;

  private:
    arma::mat sketches_;
};

} // namespace wingbeat::internal
