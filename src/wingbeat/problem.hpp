#pragma once

#include "wingbeat/model.hpp"

#include <span>
#include <vector>

namespace wingbeat {

/// The coordinates of a state x are sqrt(weights) * transform(x), over the entries of positive
/// weight. Distances are Euclidean in them. The default is the Euclidean norm of the state.
struct Norm {
    /// One per state entry; empty means 1. An entry of weight 0 is neither perturbed nor measured.
    arma::vec weights{};
    /// Multiplies the weights at the end of the window, to measure growth in a region only.
    arma::vec target{};
    /// An optional change of variables that keeps each value in its place, and its inverse.
    Model transform{};
    Model inverse{};
};

/// Where the entries of the state lie, for Method::local.
struct Grid {
    struct Axis {
        std::size_t length = 0;
        bool periodic = false;
    };
    /// One variable, stored with its last axis running fastest.
    struct Field {
        std::vector<std::size_t> axes{};  ///< Indices into Grid::axes, slowest first.
        std::vector<std::size_t> shape{}; ///< Only for a staggered field, shorter than its axes.
    };

    /// Empty means one open axis as long as the state.
    std::vector<Axis> axes{};
    /// The state is these fields, one after another. Empty means one field over all axes.
    std::vector<Field> fields{};
};

/// The processes that each hold a slice of the state, in rank order. See wingbeat/mpi.hpp.
struct Ranks {
    std::size_t rank = 0;
    std::size_t count = 1;
    /// Replaces each value by its sum over all ranks, with the same bits on each.
    std::function<void(std::span<double>)> sum{};
};

struct Problem {
    Model model{};
    arma::vec state{};
    double amplitude = 0; ///< The norm of a whole perturbation.
    Norm norm{};
    Grid grid{};
    Ranks ranks{};
};

} // namespace wingbeat
