#include "wingbeat/problem/probing.hpp"

#include "wingbeat/linalg/fresh.hpp"

#include <map>
#include <utility>

namespace wingbeat::internal {
namespace {

using Index = Lattice::Index;

/// The phase of each position. A periodic axis of any length is cut into segments whose lengths
/// differ by at most one, so that no two points of a colour meet across the seam.
std::vector<Index> phases_on(const Grid::Axis& axis, std::size_t colours) {
    const std::size_t segments = ceil_div(axis.length, colours);
    std::vector<Index> phases(axis.length);
    for (std::size_t x = 0; x < axis.length; ++x) {
        phases[x] = static_cast<Index>(
            axis.periodic ? x - ceil_div(x * segments / axis.length * axis.length, segments)
                          : x % colours);
    }
    return phases;
}

/// For each position, the point of this phase whose response is centred nearest to it.
std::vector<Index> owners_on(const Grid::Axis& axis, AxisSpacing spacing,
                             const std::vector<Index>& phases, std::size_t phase) {
    const auto length = static_cast<double>(axis.length);
    std::vector<std::pair<double, Index>> centres;
    for (const double lap : axis.periodic ? std::vector{-length, 0.0, length} : std::vector{0.0}) {
        for (Index x = 0; x < axis.length; ++x) {
            if (phases[x] == phase) {
                centres.emplace_back(x + lap + spacing.drift, x);
            }
        }
    }
    std::vector<Index> owners(axis.length);
    std::size_t nearest = 0;
    for (Index x = 0; x < axis.length; ++x) {
        while (nearest + 1 < centres.size() &&
               centres[nearest + 1].first - x < x - centres[nearest].first) {
            ++nearest;
        }
        owners[x] = centres[nearest].second;
    }
    return owners;
}

} // namespace

std::size_t probe_count(const Lattice& lattice, const Spacing& spacing) {
    std::size_t total = 0;
    for (const Grid::Field& field : lattice.fields()) {
        std::size_t colours = 1;
        for (const std::size_t axis : field.axes) {
            colours *= !spacing.axes.empty() ? spacing.axes[axis].colours
                       : lattice.whole(axis) ? lattice.axis(axis).length
                                             : 1;
        }
        total += colours;
    }
    return total;
}

Probing::Probing(const Lattice& start, const Lattice& end, const Spacing& spacing,
                 RandomStream stream)
    : start_(start), end_(end), spacing_(spacing), stream_(stream) {
    for (std::size_t axis = 0; axis < start.rank(); ++axis) {
        phases_.push_back(phases_on(start.axis(axis), spacing.axes[axis].colours));
    }
    std::map<std::vector<std::size_t>, std::size_t> numbers;
    std::vector<std::size_t> key(start.rank());
    std::size_t field = 0;
    for (Index point = 0; point < start.size(); ++point) {
        const auto position_on = [&](std::size_t axis) { return start.position(point, axis); };
        while (start.at(field, position_on) != point) {
            ++field;
            numbers.clear();
        }
        for (std::size_t axis = 0; axis < start.rank(); ++axis) {
            key[axis] = phases_[axis][position_on(axis)];
        }
        const auto [number, is_new] = numbers.try_emplace(key, colours_.size());
        if (is_new) {
            colours_.push_back({field, key, {}});
        }
        colours_[number->second].points.push_back(point);
    }
    reshape_to_zeros(values_, colours(), end.size());
    reshape_to_zeros(owners_, colours(), end.size());
}

double Probing::probe_value(const Colour& colour, std::size_t point) const {
    return stream_.sign(point) / std::sqrt(static_cast<double>(colour.points.size()));
}

arma::vec Probing::probe(std::size_t colour) const {
    arma::vec direction;
    reshape_to_zeros(direction, start_.size(), 1);
    for (const Index point : colours_[colour].points) {
        direction[point] = probe_value(colours_[colour], point);
    }
    return direction;
}

void Probing::record(std::size_t colour, const arma::vec& response) {
    const Colour& probed = colours_[colour];
    std::vector<std::vector<Index>> owners;
    owners.reserve(start_.rank());
    for (std::size_t axis = 0; axis < start_.rank(); ++axis) {
        owners.push_back(
            owners_on(start_.axis(axis), spacing_.axes[axis], phases_[axis], probed.phases[axis]));
    }
    Index last_owner = Lattice::none; // Neighbouring rows mostly share theirs.
    double probed_by = 0;
    for (std::size_t row = 0; row < end_.size(); ++row) {
        const Index owner = start_.at(
            probed.field, [&](std::size_t axis) { return owners[axis][end_.position(row, axis)]; });
        if (owner != Lattice::none) {
            if (std::exchange(last_owner, owner) != owner) {
                probed_by = probe_value(probed, owner);
            }
            owners_.at(colour, row) = owner;
            values_.at(colour, row) = response[row] / probed_by;
        }
    }
}

void Probing::subtract(const arma::vec& offset) {
    for (std::size_t row = 0; row < end_.size(); ++row) {
        for (std::size_t colour = 0; colour < colours(); ++colour) {
            if (double& value = values_.at(colour, row); value != 0) {
                value -= offset[row] / probe_value(colours_[colour], owners_.at(colour, row));
            }
        }
    }
}

std::size_t Probing::fastest_point(std::size_t colour) const {
    const arma::rowvec values = arma::normalise(values_.row(colour));
    arma::vec squares(start_.size());
    for (std::size_t row = 0; row < end_.size(); ++row) {
        squares[owners_.at(colour, row)] += values[row] * values[row];
    }
    return squares.index_max();
}

void Probing::times(const arma::mat& block, arma::mat& result) const {
    reshape_unset(result, end_.size(), block.n_cols);
    for (std::size_t column = 0; column < block.n_cols; ++column) {
        const double* x = block.colptr(column);
        for (std::size_t row = 0; row < end_.size(); ++row) {
            double sum = 0;
            for (std::size_t colour = 0; colour < values_.n_rows; ++colour) {
                sum += values_.at(colour, row) * x[owners_.at(colour, row)];
            }
            result.at(row, column) = sum;
        }
    }
}

void Probing::transpose_times(const arma::mat& block, arma::mat& result) const {
    reshape_to_zeros(result, start_.size(), block.n_cols);
    for (std::size_t column = 0; column < block.n_cols; ++column) {
        double* x = result.colptr(column);
        for (std::size_t row = 0; row < end_.size(); ++row) {
            const double y = block.at(row, column);
            for (std::size_t colour = 0; colour < values_.n_rows; ++colour) {
                x[owners_.at(colour, row)] += values_.at(colour, row) * y;
            }
        }
    }
}

} // namespace wingbeat::internal
