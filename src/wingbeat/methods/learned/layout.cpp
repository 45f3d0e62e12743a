#include "wingbeat/methods/learned/layout.hpp"

#include "wingbeat/problem/lattice.hpp"

namespace wingbeat::internal {
namespace {

/// Whether increments run on across the two ends of an axis as smoothly as they do beside them.
bool closes(const Records& records, std::size_t axis) {
    const std::size_t length = records.grid.axes[axis].length;
    double ends = 0; // Squares: of the values there, of the steps beside them, of the step across.
    double steps = 0;
    double seam = 0;
    std::size_t field_start = 0;
    for (const Grid::Field& field : records.grid.fields) {
        const std::size_t size = Lattice::size_of(field);
        const auto k = std::ranges::find(field.axes, axis) - field.axes.begin();
        if (k == std::ssize(field.axes) || field.shape[k] != length) {
            return false;
        }
        const std::size_t stride = std::reduce(field.shape.begin() + k + 1, field.shape.end(),
                                               std::size_t{1}, std::multiplies());
        for (const Member& member : records.members) {
            for (std::size_t time = 1; time <= records.legs(); ++time) {
                const auto all = member.increments[time]();
                const arma::fvec values(all->memptr() + field_start, size);
                const double unit = arma::norm(values);
                for (std::size_t line = 0; unit > 0 && line < size / length; ++line) {
                    const auto at = [&](std::size_t point) {
                        return values[(line / stride * length + point) * stride + line % stride] /
                               unit;
                    };
                    ends += std::pow(at(0), 2) + std::pow(at(length - 1), 2);
                    steps +=
                        std::pow(at(0) - at(1), 2) + std::pow(at(length - 1) - at(length - 2), 2);
                    seam += std::pow(at(0) - at(length - 1), 2);
                }
            }
        }
        field_start += size;
    }
    return 2 * seam < ends && seam < steps && steps < ends;
}

template <class T> arma::Mat<T> spread_out(const Planes& planes, const arma::Mat<T>& values) {
    arma::Mat<T> result(planes.size(), planes.channels());
    for (const auto [entry, place, length] : planes.runs) {
        std::copy_n(values.memptr() + entry, length, &result[place]);
    }
    return result;
}

/// Gives the land near a coast the mean of the sea beside it, so that no slope sees a false step.
void continue_inland(const Planes& planes, arma::fvec known, float* values) {
    for (int pass = 0; pass < Planes::other_border; ++pass) {
        const arma::fvec before = known;
        for (const arma::uword place : arma::uvec(arma::find(planes.inside > before))) {
            float sum = 0;
            float count = 0;
            for (const std::size_t axis : planes.long_axes()) {
                for (const std::size_t beside :
                     {place - planes.stride(axis), place + planes.stride(axis)}) {
                    sum += before[beside] * values[beside];
                    count += before[beside];
                }
            }
            known[place] = std::min(count, 1.0F);
            values[place] = sum / std::max(count, 1.0F);
        }
    }
}

arma::frowvec in_single(const arma::rowvec& values) {
    return arma::conv_to<arma::frowvec>::from(values);
}

} // namespace

Grid with_rings_closed(const Records& records, const Tuning& tuning) {
    Grid grid = records.grid;
    for (std::size_t axis = 0; axis < grid.axes.size() && tuning.uses(Part::rings); ++axis) {
        Grid::Axis& line = grid.axes[axis];
        line.periodic =
            line.periodic || (line.length >= tuning.shortest_axis && closes(records, axis));
    }
    return grid;
}

Layout::Layout(const Records& records) : Layout(records.grid) {
    const std::size_t middle = (records.legs() + 1) / 2;
    arma::vec moves(planes.entries);
    for (const Member& member : records.members) {
        for (const std::size_t time : {std::size_t{1}, middle}) {
            moves += arma::square(arma::conv_to<arma::vec>::from(*member.increments[time]()));
        }
    }
    const arma::mat squares = spread_out<double>(planes, moves);
    const arma::mat weights = spread_out<double>(
        planes,
        records.weights.is_empty() ? arma::vec(moves.n_elem, arma::fill::ones) : records.weights);
    // An entry of weight 0 that moves is not measured, but still carries the increment along.
    active = arma::conv_to<arma::fmat>::from(weights > 0 || squares > 0);
    increment_scales =
        arma::sqrt(arma::sum(squares) / (arma::conv_to<arma::rowvec>::from(arma::sum(active)) + 1));
    increment_scales.replace(0, 1);
    remembered.ones(planes.channels());

    const arma::mat now = spread_out(planes, *records.control[middle]());
    const arma::mat later = spread_out(planes, *records.control.back()());
    control_means.zeros(planes.channels());
    control_factors.zeros(planes.channels());
    arma::mat scales = arma::sqrt(weights) * arma::diagmat(increment_scales);
    const double largest = scales.max();
    for (std::size_t channel = 0; channel < planes.channels(); ++channel) {
        // A channel that never moves, such as a depth, is still a feature.
        const arma::uvec used =
            arma::find(active.col(channel).is_zero() ? planes.inside : active.unsafe_col(channel));
        const arma::vec values =
            arma::join_cols(now.unsafe_col(channel)(used), later.unsafe_col(channel)(used));
        control_means[channel] = arma::mean(values);
        const double spread = arma::stddev(values);
        control_factors[channel] =
            spread > 1e-12 * std::abs(control_means[channel]) ? 1 / spread : 0;
        const double heaviest = scales.col(channel).max();
        scales.col(channel).replace(0, heaviest > 0 ? heaviest : largest);
    }
    norm_scales = arma::conv_to<arma::fmat>::from(scales / largest) % active;
}

arma::fmat Layout::to_planes(const arma::fmat& increment, bool transposed) const {
    arma::fmat result = spread_out(planes, increment);
    const arma::frowvec factors = in_single(transposed ? increment_scales : 1 / increment_scales);
    for (std::size_t channel = 0; channel < result.n_cols; ++channel) {
        result.unsafe_col(channel) %= factors[channel] * active.unsafe_col(channel);
    }
    return result;
}

arma::fvec Layout::from_planes(const arma::fmat& increment, bool transposed) const {
    const arma::fmat scaled =
        increment * arma::diagmat(in_single(transposed ? 1 / increment_scales : increment_scales));
    arma::fvec result(planes.entries, arma::fill::none);
    for (const auto [entry, place, length] : planes.runs) {
        std::copy_n(scaled.memptr() + place, length, &result[entry]);
    }
    return result;
}

arma::fmat Layout::control(const arma::mat& state) const {
    const arma::mat values = spread_out(planes, state);
    arma::fmat result(arma::size(values), arma::fill::none);
    for (std::size_t channel = 0; channel < result.n_cols; ++channel) {
        const float* used =
            active.col(channel).is_zero() ? planes.inside.memptr() : active.colptr(channel);
        std::transform(used, used + result.n_rows, values.colptr(channel), result.colptr(channel),
                       [mean = control_means[channel],
                        factor = control_factors[channel]](float mask, double value) {
                           return mask * static_cast<float>(factor * (value - mean));
                       });
        if (continues_inland && !std::equal(used, used + result.n_rows, planes.inside.begin())) {
            continue_inland(planes, {used, result.n_rows}, result.colptr(channel));
        }
    }
    return result;
}

arma::fmat Layout::as_control_change(const arma::fmat& increment, double unit) const {
    return increment * arma::diagmat(in_single(unit * increment_scales % control_factors));
}

} // namespace wingbeat::internal
