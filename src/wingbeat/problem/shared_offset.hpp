// Whether the responses to orthogonal directions all hold the same vector. In a model with
// switches they do: any change of the input moves the output by a floor, and each response is
// taken from the same control, which has its own share of that.
#pragma once

#include "wingbeat/linalg/space.hpp"

namespace wingbeat::internal {

class SharedOffset {
  public:
    /// Keeps a few thousand entries of each of the first responses.
    void add(const arma::mat& responses);

    /// The length of the offset, as a share of a typical response; 0 if none stands out.
    /// Collective.
    [[nodiscard]] double share(const Space& space) const;

  private:
    arma::mat sketches_;
};

} // namespace wingbeat::internal
