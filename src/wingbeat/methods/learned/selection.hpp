// Chooses each channel's terms from the dictionary, which has too many pairs for one regression.
// A round ranks all pairs by how well they match what is still unexplained, and lets the best
// compete with those already chosen. It ends when the error on a member left out stops falling.
#pragma once

#include "wingbeat/methods/learned/table.hpp"

namespace wingbeat::internal {

struct Selection {
    std::size_t rows = 1;  ///< Those of the grid if each has coefficients of its own, or else 1.
    Dictionary dictionary; ///< Only what the terms use.
    std::vector<std::vector<Term>> terms;
    /// The share of the squared change over two legs that stays unexplained in the member left out.
    double error = 1;
};

/// The last member is the one left out. The samples take at most about `bytes`. A `glance` takes
/// few samples and rounds, and only shows whether there is anything to learn.
Selection select_terms(const Layout& layout, std::span<const Member> members, std::size_t rows,
                       bool glance, double bytes, RandomStream stream, std::size_t threads);

} // namespace wingbeat::internal
