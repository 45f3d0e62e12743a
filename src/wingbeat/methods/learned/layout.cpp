#include "wingbeat/methods/learned/layout.hpp"

#include "wingbeat/problem/lattice.hpp"

namespace wingbeat::internal {
namespace {

constexpr std::size_t shortest_ring = 16;

/// Whether increments run on across the two ends of an axis as smoothly as they do beside them.
bool closes(const Grid& grid, std::size_t axis, const Records& records,
            const std::vector<Member>& members) {
    const std::size_t length = grid.axes[axis].length;
    arma::vec3 sums(
        arma::fill::zeros); // Squares: of the ends, of the steps beside them, of the seam.
    std::size_t field_start = 0;
    for (const Grid::Field& field : grid.fields) {
        const std::size_t size = Lattice::size_of(field);
        const std::size_t k = std::ranges::find(field.axes, axis) - field.axes.begin();
        if (k == field.axes.size() || field.shape[k] != length) {
            return false;
        }
        const std::size_t stride =
            std::reduce(field.shape.begin() + static_cast<std::ptrdiff_t>(k) + 1, field.shape.end(),
                        std::size_t{1}, std::multiplies());
        for (std::size_t sample = 0; sample < members.size() * records.legs(); ++sample) {
            const auto all =
                records.increment(members[sample % members.size()], 1 + sample / members.size());
            const float* values = all->memptr() + field_start;
            const double unit = arma::norm(all->rows(field_start, field_start + size - 1));
            for (std::size_t line = 0; unit > 0 && line < size / length; ++line) {
                const auto at = [&](std::size_t point) {
                    return values[(line / stride * length + point) * stride + line % stride] / unit;
                };
                sums += arma::vec3{
                    std::pow(at(0), 2) + std::pow(at(length - 1), 2),
                    (std::pow(at(0) - at(1), 2) + std::pow(at(length - 1) - at(length - 2), 2)) / 2,
                    std::pow(at(0) - at(length - 1), 2)};
            }
        }
        field_start += size;
    }
    return sums(2) < 0.5 * sums(0) && sums(2) < 2 * sums(1) && sums(1) < 0.5 * sums(0);
}

Grid grid_of(const Problem& problem, const Records& records, const std::vector<Member>& members) {
    Grid grid = Lattice::completed(problem.grid, problem.state.n_elem);
    for (std::size_t axis = 0; axis < grid.axes.size(); ++axis) {
        Grid::Axis& line = grid.axes[axis];
        line.periodic =
            line.periodic || (line.length >= shortest_ring && closes(grid, axis, records, members));
    }
    return grid;
}

} // namespace

Layout::Layout(const Problem& problem, const Records& records, const std::vector<Member>& members)
    : planes(grid_of(problem, records, members)), waves(planes, false), records_(records) {
    measure_channels(problem, members);
}

void Layout::measure_channels(const Problem& problem, const std::vector<Member>& members) {
    const std::size_t channels = planes.channels();
    const auto weight = [&](std::size_t entry) {
        return problem.norm.weights.is_empty() ? 1 : problem.norm.weights[entry];
    };
    arma::vec squares(planes.entries());
    for (const Member& member : members) {
        for (const std::size_t time : {std::size_t{1}, (legs() + 1) / 2}) {
            squares +=
                arma::square(arma::conv_to<arma::vec>::from(*records_.increment(member, time)));
        }
    }
    // An entry of weight 0 that moves is not measured, but still carries the increment along.
    planes.active.zeros(planes.size(), channels);
    increment_scales_.zeros(channels);
    arma::fmat weights(arma::size(planes.active));
    for (std::size_t entry = 0; entry < planes.entries(); ++entry) {
        planes.active[planes.place(entry)] = weight(entry) > 0 || squares[entry] > 0 ? 1 : 0;
        increment_scales_[planes.place(entry) / planes.size()] += squares[entry];
    }
    const arma::vec counts = arma::conv_to<arma::vec>::from(arma::sum(planes.active));
    increment_scales_ = arma::sqrt(increment_scales_ / (counts + 1));
    increment_scales_.replace(0, 1);

    const arma::vec middle = records_.control((legs() + 1) / 2);
    const arma::vec last = records_.control(legs());
    std::vector<arma::running_stat<double>> values(channels);
    arma::vec heaviest(channels);
    for (std::size_t entry = 0; entry < planes.entries(); ++entry) {
        const std::size_t channel = planes.place(entry) / planes.size();
        heaviest[channel] = std::max(heaviest[channel], weight(entry));
        // A channel that never moves, such as a depth, is still a feature.
        usable_.push_back(std::isfinite(middle[entry] + last[entry]) &&
                          (planes.active[planes.place(entry)] > 0 || counts[channel] == 0));
        if (usable_.back()) {
            values[channel](middle[entry]);
            values[channel](last[entry]);
        }
    }
    control_means_.zeros(channels);
    control_scales_.zeros(channels);
    for (std::size_t channel = 0; channel < channels; ++channel) {
        control_means_[channel] = values[channel].mean();
        const double spread = values[channel].stddev();
        control_scales_[channel] =
            spread > 1e-12 * std::abs(values[channel].mean()) ? spread : HUGE_VAL;
    }

    for (std::size_t entry = 0; entry < planes.entries(); ++entry) {
        const double most = heaviest[planes.place(entry) / planes.size()];
        weights[planes.place(entry)] = most > 0 ? static_cast<float>(weight(entry) / most) : 1;
    }
    arma::fmat points(planes.rows(), channels);
    row_scales.zeros(planes.rows(), channels);
    for (std::size_t line = 0; line < planes.lines(); ++line) {
        const arma::span span(planes.line_start(line),
                              planes.line_start(line) + planes.axis(2).length - 1);
        row_scales.row(planes.row_of(line)) += arma::sum(weights.rows(span));
        points.row(planes.row_of(line)) += arma::sum(arma::sign(weights.rows(span)));
    }
    row_scales = arma::sqrt(row_scales / points);
    row_scales.replace(arma::fdatum::nan, 1);
}

template <class Values>
arma::fmat Layout::spread_out(const Values& values, const arma::vec& factors) const {
    arma::fmat result(planes.size(), planes.channels());
    planes.for_each_entry([&](std::size_t entry, std::size_t channel, std::size_t place) {
        result[place] =
            planes.active[place] > 0 ? static_cast<float>(values[entry] * factors[channel]) : 0;
    });
    return result;
}

arma::fmat Layout::to_planes(const arma::vec& increment, bool transposed) const {
    return spread_out(increment, transposed ? increment_scales_ : 1 / increment_scales_);
}

arma::vec Layout::from_planes(const arma::fmat& increment, bool transposed) const {
    const arma::vec factors = transposed ? 1 / increment_scales_ : increment_scales_;
    arma::vec result(planes.entries(), arma::fill::none);
    planes.for_each_entry([&](std::size_t entry, std::size_t channel, std::size_t place) {
        result[entry] = increment[place] * factors[channel];
    });
    return result;
}

arma::fmat Layout::increment(const Member& member, std::size_t time) const {
    return spread_out(*records_.increment(member, time), 1 / increment_scales_);
}

arma::fmat Layout::control(std::size_t time) const {
    const arma::vec values = records_.control(time);
    const arma::vec factors = 1 / control_scales_;
    arma::fmat result(planes.size(), planes.channels());
    planes.for_each_entry([&](std::size_t entry, std::size_t channel, std::size_t place) {
        const double value = (values[entry] - control_means_[channel]) * factors[channel];
        result[place] = usable_[entry] && std::isfinite(value) ? static_cast<float>(value) : 0;
    });
    return result;
}

arma::fmat Layout::as_control_change(const arma::fmat& increment, double unit) const {
    return increment.each_row() %
           arma::conv_to<arma::frowvec>::from(unit * increment_scales_ / control_scales_);
}

} // namespace wingbeat::internal
