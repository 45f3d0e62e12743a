#include "wingbeat/problem/swapped.hpp"

#include "wingbeat/problem/lattice.hpp"

namespace wingbeat::internal {
namespace {

constexpr std::size_t most_stacked = 16;
constexpr std::size_t least_values = 3;
constexpr std::size_t most_values = 256;
constexpr double far_apart = 5; ///< In standard deviations, and as a ratio of distances.

struct Run {
    std::size_t first, count, stride;
};

struct Range {
    double mean, deviation;
};

Range range_of(const Problem& problem, const arma::vec& values, Run run) {
    arma::running_stat<double> sample;
    for (std::size_t index = 0; index < run.count; index += run.count / most_values + 1) {
        const std::size_t entry = run.first + index * run.stride;
        if (problem.norm.weights.is_empty() || problem.norm.weights[entry] > 0) {
            sample(values[entry]);
        }
    }
    return {sample.count() < least_values ? arma::datum::nan : sample.mean(), sample.stddev()};
}

/// Each way in which the state may be cut into variables.
std::vector<std::vector<Run>> partitions_of(const Grid& grid, std::size_t size) {
    std::vector<std::vector<Run>> partitions(3);
    std::size_t first = 0;
    for (const Grid::Field& field : grid.fields) {
        partitions[0].push_back({first, Lattice::size_of(field), 1});
        first += Lattice::size_of(field);
    }
    if (const auto& shape = grid.fields[0].shape; grid.fields.size() == 1 && shape.size() > 1) {
        for (std::size_t at = 0; at < shape.front() && shape.front() <= most_stacked; ++at) {
            partitions[1].push_back({at * size / shape.front(), size / shape.front(), 1});
        }
        for (std::size_t at = 0; at < shape.back() && shape.back() <= most_stacked; ++at) {
            partitions[2].push_back({at, size / shape.back(), shape.back()});
        }
    }
    return partitions;
}

} // namespace

std::optional<std::pair<std::size_t, std::size_t>> swapped_variables(const Problem& problem,
                                                                     const arma::vec& forecast) {
    if (problem.ranks.count > 1) {
        return std::nullopt;
    }
    const Grid grid = Lattice::completed(problem.grid, forecast.n_elem);
    for (const std::vector<Run>& runs : partitions_of(grid, forecast.n_elem)) {
        std::vector<Range> before;
        before.reserve(runs.size());
        for (const Run run : runs) {
            before.push_back(range_of(problem, problem.state, run));
        }
        std::vector<std::pair<std::size_t, std::size_t>> moves;
        for (std::size_t own = 0; own < runs.size(); ++own) {
            const Range after = range_of(problem, forecast, runs[own]);
            const auto distance = [&](Range from) { return std::abs(after.mean - from.mean); };
            const auto other = std::ranges::find_if(before, [&](Range range) {
                return far_apart * distance(range) < distance(before[own]);
            });
            if (other != before.end() &&
                distance(before[own]) > far_apart * (after.deviation + before[own].deviation)) {
                moves.emplace_back(own, other - before.begin());
            }
        }
        // Variables that all decay to the range of the smallest have not changed places.
        if (moves.size() >= 2 && std::ranges::any_of(moves, [&](const auto& move) {
                return move.first == moves[0].second;
            })) {
            return moves[0];
        }
    }
    return std::nullopt;
}

} // namespace wingbeat::internal
