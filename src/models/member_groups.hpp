#pragma once

#include "models/kernels.hpp"
#include "wingbeat/support/aligned.hpp"
#include "wingbeat/support/parallel.hpp"

#include <armadillo>

namespace wingbeat::models {

/// Shares a block among layouts and threads. The layout of a member does not depend on the number
/// of threads, so neither do the last bits of its forecast.
template <class Run>
void advance_members(const Advance<Run>& advance, const Run& run, arma::mat& states,
                     std::size_t threads) {
    // Side by side multiplies the working set by the lanes, which pays only while it stays cached.
    constexpr std::size_t cached_doubles = 32768;
    const bool cached = advance.scratch_size(run, true) <= cached_doubles;
    const std::size_t rest = states.n_cols % advance.lanes;
    const std::size_t grouped = !cached ? 0 : states.n_cols - (2 * rest > advance.lanes ? 0 : rest);
    const std::size_t groups = internal::ceil_div(grouped, advance.lanes);
    const std::size_t tasks = groups + states.n_cols - grouped;
    const std::size_t workers = std::min(std::max<std::size_t>(threads, 1), tasks);

    const auto work = [&](std::size_t worker) {
        const internal::AlignedBuffer scratch(advance.scratch_size(run, groups > 0));
        for (std::size_t task = worker; task < tasks; task += workers) {
            const std::size_t first = task * advance.lanes;
            if (task < groups) {
                advance.side_by_side(run, states.colptr(first),
                                     std::min(advance.lanes, grouped - first), scratch.data());
            } else {
                advance.single(run, states.colptr(grouped + task - groups), scratch.data());
            }
        }
    };
    internal::parallel_for(workers, workers, std::cref(work));
}

} // namespace wingbeat::models
