#pragma once

#include "wingbeat/support/aligned.hpp"

#include <armadillo>

namespace wingbeat::internal {

/// Gives a block of long vectors its shape, and leaves its values unset. From 32 MB on, malloc maps
/// each block anew, and without huge pages the faults cost more than most work on it.
template <class Value>
void reshape_unset(arma::Mat<Value>& block, std::size_t rows, std::size_t columns) {
    const bool fresh = block.n_elem != rows * columns;
    block.set_size(rows, columns);
    if (fresh) {
        ask_for_huge_pages(block.memptr(), block.n_elem);
    }
}

template <class Value>
void reshape_to_zeros(arma::Mat<Value>& block, std::size_t rows, std::size_t columns) {
    reshape_unset(block, rows, columns);
    block.zeros();
}

} // namespace wingbeat::internal
