#pragma once

#include "wingbeat/model.hpp"
#include "wingbeat/ranks.hpp"

#include <string>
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
    /// Perturbs only where this is not 0. The other entries are still measured at the end.
    arma::vec source{};
    /// Standard deviations of the analysis error. If given, the start is measured in them, by the
    /// sum of (increment / error)^2, and only the end by the weights. 0 means not perturbed.
    arma::vec error{};
};

/// Where the entries of the state lie, for Method::local and Method::learned.
struct Grid {
    struct Axis {
        std::size_t length = 0;
        bool periodic = false;
        /// For the axis of a mesh or a reduced grid: one row per point, with its x and y.
        arma::mat positions{};
        bool on_sphere = false; ///< The positions are latitude and longitude, in degrees.
    };
    /// One variable, stored with its last axis running fastest.
    struct Field {
        std::vector<std::size_t> axes{};  ///< Indices into Grid::axes, slowest first.
        std::vector<std::size_t> shape{}; ///< Only for a staggered field, shorter than its axes.
        std::string name{};               ///< Saved dynamics refuse other names.
    };

    /// Empty means one open axis as long as the state.
    std::vector<Axis> axes{};
    /// The state is these fields, one after another. Empty means one field over all axes.
    std::vector<Field> fields{};
};

/// One limit per state entry, which may be infinite. Empty means none.
struct Bounds {
    arma::vec lower{};
    arma::vec upper{};
};

/// A cheap linear model of the window, such as a simpler model's tangent. Its calls are free: they
/// do not count as runs. All maps act on blocks, and are transposed under the plain dot product.
struct StandIn {
    /// From increments at the start to those at the end, in the state's units.
    Model tangent{};
    Model transpose{};
    /// If these four are given, the two above act on fewer values, and the window is
    /// expand(tangent(reduce(x))). Lanczos then keeps only short vectors.
    Model reduce{};
    Model reduce_transpose{};
    Model expand{};
    Model expand_transpose{};
    /// It is the model's own linearisation, and serves Method::adjoint.
    bool exact = false;
};

struct Problem {
    Model model{};
    arma::vec state{};
    double amplitude = 0; ///< The norm of a whole perturbation.
    Norm norm{};
    Grid grid{};
    Ranks ranks{};

    /// The model with its intermediate output, for Method::learned. It may replace `model`.
    RecordingModel records{};
    /// The transpose of the model's linearisation at the state, for Method::adjoint: in the
    /// state's units, with the plain dot product. It may be rough. Each column counts as a run.
    Model adjoint{};
    /// The model sees no state outside these. A perturbation p is shortened at each entry where
    /// state + p or state - p would cross one, and lengthened elsewhere to keep its norm.
    Bounds bounds{};
    /// The entries that reach the model in single precision: one flag each, or one for all.
    std::vector<bool> float32{};
    /// If given, one per entry: each returned p is scaled so that the sum of these times p^2 is
    /// amplitude^2. With 1 / m on the m entries of a variable, the amplitude is its rms.
    arma::vec amplitude_weights{};
    /// For Method::stand_in, the best guess first. The first true forecasts choose among them.
    /// One that cannot serve throws ModelError, and Method::automatic then moves on.
    std::vector<StandIn> stand_ins{};
    /// The window's length and its unit, if they are known. Only advice uses them.
    double window = 0;
    std::string time_unit{};
};

} // namespace wingbeat
