// Everything that was chosen by trial in the learned method. The experiment `ablation` shows what
// each part is worth. Errors are relative, and shares are of squares.
#pragma once

#include <array>
#include <cstddef>

namespace wingbeat::internal {

enum class Part {
    none,
    potentials,
    half_potentials,
    spherical,
    products,
    wall_flags,
    fixed_waves,
    own_rows,
    filter,
    channel_filter,
    row_filter,
    constraints,
    projected_fit,
    damping,
    forgetting,
    wide_rule,
    coasts,
    calming,
    coarsening,
    relearning,
    rings,
};

struct Tuning {
    Part left_out = Part::none;
    [[nodiscard]] bool uses(Part part) const { return part != left_out; }

    /// Enough to tell whether there is anything to learn.
    [[nodiscard]] Tuning hasty() const {
        Tuning less = *this;
        less.rounds = 3;
        less.samples /= 3;
        return less;
    }

    // Members.
    std::size_t usual_members = 4;
    std::size_t most_members = 24;
    double overfitting = 1.15; ///< More are run while a new one is fitted this much worse.

    // Terms.
    std::size_t few_channels = 4;     ///< Up to here, every view is tried in every equation.
    std::size_t nearby_channels = 26; ///< The most that one equation may draw on.
    std::size_t samples = 16000;      ///< Points and times that choose the terms.
    std::size_t sampled_rows = 10;
    std::size_t rounds = 12;
    std::size_t candidates = 40; ///< New in each round.
    std::size_t most_terms = 60;
    double term_price = 0.003; ///< The share of what is unexplained that a term must explain.
    double clear_gain = 0.8;   ///< What a richer model must bring the error down to.

    // Regression.
    std::size_t strips = 96; ///< Of one row and member: far more than the terms need.
    double ridge = 1e-5;
    double haste = 1.5; ///< How far a round of the fit through the projection oversteps.
    std::size_t legs_per_reach = 6; ///< The rule reaches a leg each way for so many legs,
    std::size_t widest_reach = 3;   ///< but no further than this.

    // Projection.
    std::array<double, 4> cutoffs{0.01, 0.03, 0.1, 0.3}; ///< Over the mean power of a wave.
    std::size_t largest_block = 128;                     ///< Of values that the filter mixes.
    double constraint_power = 0.003; ///< Over the mean: a weaker pattern may be a constraint,
    double constraint_gap = 10;      ///< if the next is this much stronger.
    double largest_band = 5e6;       ///< Entries in the factor that enforces the constraints.
    double ring_width = 0.01;        ///< Of waves that are damped alike, in radians per point.
    double most_gain = 0.05; ///< Per leg, that a ring may add where the terms damp too much.
    double forgotten = 0.05; ///< What a leg leaves of a channel's start, over the median.

    // Propagator.
    int most_steps = 8;     ///< In a leg. A fit that needs more is not from the records.
    double calming = 0.7;   ///< What a leg may take from the fastest wave, if that predicts better.
    double slow_step = 0.8; ///< Legs are taken together while their fastest change is below this.
    double small_error = 0.05; ///< Nothing more is tried to lower it.

    // The grid for learning.
    double mesh_factor = 1.4;       ///< A grid as fine as a mesh learns the interpolation's noise.
    std::size_t shortest_axis = 16; ///< Of a coarser grid, and of one that is found to be a ring.
    std::size_t large_state = 200000; ///< A larger one is coarsened as it is read, if it is smooth.
    double smooth_loss = 0.01;        ///< The share that a coarser grid may lose of smooth fields.
    double least_coherence = 0.5;     ///< Between one record's increment and the next.

    // What true forecasts must show.
    double good_error = 0.5;      ///< Of a prediction. No other grid is tried then.
    double least_delivered = 0.7; ///< Of the predicted growth; else the filter is too weak.
    double poor_error = 0.8;      ///< Above this the result gets a warning.
    double stale_error = 0.3; ///< So do saved dynamics that miss by this much more than at first.
    double nothing_learnt = 0.9; ///< If more is unexplained, no forecast is spent on a fit.
};

} // namespace wingbeat::internal
