// The coefficients of the chosen terms, for each channel and row of the grid. Only the normal
// equations are kept, so a forecast is read once, and memory does not grow with their number.
#pragma once

#include "wingbeat/methods/learned/table.hpp"

namespace wingbeat::internal {

/// Per channel, one slice per row: the Gram matrix of the terms and the change.
using Grams = std::vector<arma::cube>;

Grams grams_of(const Layout& layout, const Terms& terms, std::span<const Stored<float>> control,
               std::span<const Member> members, const Tuning& tuning, const Means& means);

struct Regression {
    Grams grams{};
    arma::vec sharings{}; ///< Per channel: how far rows learn from each other.

    void add(const Grams& more);

    /// Chooses the sharings by the error on a member that is not added. Returns that error over the
    /// one on the members that are.
    double restrain(const Grams& unseen, const Tuning& tuning);

    /// One row per term, one column per row of the grid.
    [[nodiscard]] arma::mat coefficients(std::size_t channel, const Tuning& tuning) const;
};

} // namespace wingbeat::internal
