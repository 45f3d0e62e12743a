// Chooses each channel's terms from the dictionary, which has too many pairs for one regression.
// A round ranks all pairs by how well they match what is still unexplained, and lets the best
// compete with those already chosen. It ends when the error on a member left out stops falling.
#pragma once

#include "wingbeat/methods/learned/table.hpp"

namespace wingbeat::internal {

struct Selection {
    Terms terms; ///< With only the features and views that the equations use.
    /// The share of the squared change over two legs that stays unexplained in the member left out.
    double unexplained = 1;
};

/// The last member is the one left out.
Selection select_terms(const Layout& layout, std::span<const Stored<float>> control,
                       std::span<const Member> members, std::size_t rows, const Tuning& tuning,
                       const Means& means);

} // namespace wingbeat::internal
