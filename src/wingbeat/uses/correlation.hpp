// A square root K of the correlation exp(-r^2 / 2 L^2), on any points. Each column is a bell,
// exp(-r^2 / L^2), about one of a few of the points, and each row has length 1.
#pragma once

#include "wingbeat/members.hpp"
#include "wingbeat/problem/coordinates.hpp"

namespace wingbeat::internal {

class CorrelationRoot {
  public:
    /// Its rows are the `coordinates`.
    CorrelationRoot(const Problem& problem, const Coordinates& coordinates, const Prior& prior);

    [[nodiscard]] std::size_t columns() const { return columns_; }
    [[nodiscard]] arma::mat times(const arma::mat& block) const;
    [[nodiscard]] arma::mat transpose_times(const arma::mat& block) const;

  private:
    struct Entry {
        std::uint32_t column;
        float value;
    };
    std::vector<Entry> entries_;
    std::vector<std::size_t> row_starts_{0};
    std::size_t columns_ = 0;
};

} // namespace wingbeat::internal
