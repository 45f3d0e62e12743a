#pragma once

#include <cstddef>
#include <functional>
#include <span>

namespace wingbeat {

/// The processes that each hold a slice of the state, in rank order. See wingbeat/mpi.hpp.
struct Ranks {
    std::size_t rank = 0;
    std::size_t count = 1;
    /// Replaces each value by its sum over all ranks, with the same bits on each.
    std::function<void(std::span<double>)> sum{};
};

} // namespace wingbeat
