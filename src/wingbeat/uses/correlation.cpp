#include "wingbeat/uses/correlation.hpp"

#include "wingbeat/problem/lattice.hpp"
#include "wingbeat/support/require.hpp"

#include <map>

namespace wingbeat::internal {
namespace {

// In correlation lengths.
constexpr double bells_apart = 0.5;
constexpr double bell_reach = 2.4; ///< There it has fallen to 0.003.

constexpr std::size_t most_axes = 3;
using Place = std::array<double, most_axes + 1>; ///< The last is the layer.

/// The bells' centres, sorted into boxes as wide as their reach.
class Centres {
  public:
    /// A period of 0 means an open axis.
    explicit Centres(const Place& periods) : periods_(periods) {
        for (std::size_t axis = 0; axis < most_axes; ++axis) {
            boxes_.at(axis) = std::max(1.0, std::floor(periods.at(axis) / bell_reach));
        }
    }

    void add(const Place& place) {
        in_box_[box_of(place, {})].push_back(places_.size());
        places_.push_back(place);
    }
    [[nodiscard]] std::size_t size() const { return places_.size(); }

    /// Those within reach, with their squared distances.
    std::vector<std::pair<std::size_t, double>> near(const Place& place) {
        if (const Place box = box_of(place, {}); box != cached_box_ || cached_size_ != size()) {
            std::tie(cached_box_, cached_size_) = std::pair(box, size());
            gather_around(place);
        }
        std::vector<std::pair<std::size_t, double>> found;
        for (const std::size_t centre : around_) {
            double square = 0;
            for (std::size_t axis = 0; axis < most_axes; ++axis) {
                const double step = std::abs(place[axis] - places_[centre][axis]);
                square +=
                    std::pow(periods_[axis] > 0 ? std::min(step, periods_[axis] - step) : step, 2);
            }
            if (square < bell_reach * bell_reach) {
                found.emplace_back(centre, square);
            }
        }
        return found;
    }

  private:
    [[nodiscard]] Place box_of(Place place, const std::array<int, most_axes>& shift) const {
        for (std::size_t axis = 0; axis < most_axes; ++axis) {
            const double period = periods_[axis];
            const double boxes = boxes_[axis];
            const double box =
                std::floor(place[axis] / (period > 0 ? period / boxes : bell_reach)) + shift[axis];
            place[axis] = period > 0 ? std::fmod(box + boxes, boxes) : box;
        }
        return place;
    }

    void gather_around(const Place& place) {
        around_.clear();
        for (int code = 0; code < 27; ++code) {
            const Place box = box_of(place, {code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1});
            if (const auto found = in_box_.find(box); found != in_box_.end()) {
                around_.insert(around_.end(), found->second.begin(), found->second.end());
            }
        }
        std::ranges::sort(around_); // A short periodic axis meets a box twice.
        around_.erase(std::unique(around_.begin(), around_.end()), around_.end());
    }

    Place periods_;
    Place boxes_{};
    std::vector<Place> places_;
    std::map<Place, std::vector<std::size_t>> in_box_;
    Place cached_box_{};
    std::size_t cached_size_ = 0;
    std::vector<std::size_t> around_;
};

/// Along the last three axes that have a distance. Each field is a layer, and so is each point of
/// any other axis.
std::vector<Place> places_on_grid(const Problem& problem, const Coordinates& coordinates,
                                  double length, Place& periods) {
    const Lattice lattice(problem, coordinates);
    std::vector<Place> places(lattice.size());
    std::size_t field = 0;
    std::size_t field_end = 0;
    for (std::size_t point = 0; point < places.size(); ++point) {
        while (coordinates.entry(point) >= field_end) {
            field_end += Lattice::size_of(lattice.fields()[field++]);
        }
        places[point].back() = static_cast<double>(field);
    }
    std::size_t used = 0;
    std::size_t longest = 0;
    for (std::size_t axis = lattice.rank(); axis-- > 0;) {
        const Grid::Axis& along = lattice.axis(axis);
        require(along.positions.is_empty(),
                "the points of a mesh are in no order, so its correlation length needs a unit");
        const bool layered = used == most_axes || (lattice.whole(axis) && lattice.rank() > 1);
        const auto count = static_cast<double>(along.length);
        for (std::size_t point = 0; point < places.size(); ++point) {
            const double position = lattice.position(point, axis);
            double& value = places[point].at(layered ? most_axes : used);
            value = layered ? value * count + position : position / length;
        }
        if (!layered) {
            periods.at(used++) = along.periodic ? count / length : 0;
            longest = std::max(longest, along.length);
        }
    }
    require(length <= static_cast<double>(longest),
            "a correlation length of {:g} grid points is longer than the grid, which has {}",
            length, longest);
    return places;
}

std::vector<Place> given_places(const Problem& problem, const Coordinates& coordinates,
                                const Prior& prior) {
    const arma::mat& given = prior.positions;
    require(given.n_rows == problem.state.n_elem && given.n_cols >= 2 &&
                given.n_cols <= most_axes + 1,
            "the positions are {} x {}, but must have {} rows and 2 to 4 columns", given.n_rows,
            given.n_cols, problem.state.n_elem);
    std::vector<Place> places(coordinates.size());
    for (std::size_t point = 0; point < places.size(); ++point) {
        const std::size_t entry = coordinates.entry(point);
        for (std::size_t column = 0; column < given.n_cols; ++column) {
            const double value = given.at(entry, column);
            require(std::isfinite(value), "the position at index {} is {}", entry, value);
            const bool is_layer = column + 1 == given.n_cols;
            places[point].at(is_layer ? most_axes : column) =
                is_layer ? value : value / prior.correlation;
        }
    }
    return places;
}

} // namespace

CorrelationRoot::CorrelationRoot(const Problem& problem, const Coordinates& coordinates,
                                 const Prior& prior) {
    Place periods{};
    const std::vector<Place> places =
        prior.positions.is_empty()
            ? places_on_grid(problem, coordinates, prior.correlation, periods)
            : given_places(problem, coordinates, prior);
    Centres centres(periods);
    for (const Place& place : places) {
        if (std::ranges::none_of(centres.near(place), [](const auto& centre) {
                return centre.second < bells_apart * bells_apart;
            })) {
            centres.add(place);
        }
    }
    columns_ = centres.size();
    for (const Place& place : places) {
        const auto near = centres.near(place);
        double sum = 0;
        for (const auto& [centre, square] : near) {
            sum += std::exp(-2 * square);
        }
        for (const auto& [centre, square] : near) {
            entries_.push_back({static_cast<std::uint32_t>(centre),
                                static_cast<float>(std::exp(-square) / std::sqrt(sum))});
        }
        row_starts_.push_back(entries_.size());
    }
}

arma::mat CorrelationRoot::times(const arma::mat& block) const {
    arma::mat result(row_starts_.size() - 1, block.n_cols);
    for (arma::uword column = 0; column < block.n_cols; ++column) {
        for (arma::uword row = 0; row < result.n_rows; ++row) {
            for (std::size_t at = row_starts_[row]; at < row_starts_[row + 1]; ++at) {
                result.at(row, column) +=
                    entries_[at].value * block.at(entries_[at].column, column);
            }
        }
    }
    return result;
}

arma::mat CorrelationRoot::transpose_times(const arma::mat& block) const {
    arma::mat result(columns_, block.n_cols);
    for (arma::uword column = 0; column < block.n_cols; ++column) {
        for (arma::uword row = 0; row < block.n_rows; ++row) {
            for (std::size_t at = row_starts_[row]; at < row_starts_[row + 1]; ++at) {
                result.at(entries_[at].column, column) +=
                    entries_[at].value * block.at(row, column);
            }
        }
    }
    return result;
}

} // namespace wingbeat::internal
