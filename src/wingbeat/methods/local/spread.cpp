#include "wingbeat/methods/local/spread.hpp"

#include "wingbeat/support/aligned.hpp"

namespace wingbeat::internal {
namespace {

constexpr std::size_t max_sites = 8;
constexpr std::size_t site_attempts = 64;
constexpr std::size_t min_site_distance = 48;
constexpr std::size_t most_stacked_variables = 32;
constexpr double unseen_coupling = 0.1; ///< The leak assumed among them.

struct AxisChoice {
    AxisSpacing spacing;
    double leak;
};

/// `below(i)` is the share of the energy at offsets under i - (length - 1).
AxisChoice best_window(const arma::vec& below, std::size_t length, std::size_t width) {
    const auto leak_from = [&](std::size_t first) {
        return below(first) + (below.back() - below(first + width));
    };
    const std::size_t low = length - 1 - width / 2;
    const std::size_t high = length - 1 - (width - 1) / 2;
    const std::size_t centred = leak_from(low) < leak_from(high) ? low : high;
    std::size_t best = centred;
    for (std::size_t first = 0; first + width < below.n_elem; ++first) {
        best = leak_from(first) < leak_from(best) ? first : best;
    }
    // A few impulses are a small sample: move the window off centre only for a clear gain.
    if (leak_from(centred) < std::max(1e-3, 4 * leak_from(best))) {
        best = centred;
    }
    const double middle = static_cast<double>(best) + static_cast<double>(width - 1) / 2;
    return {{width, middle - static_cast<double>(length - 1)}, leak_from(best)};
}

std::vector<AxisChoice> choices_on(const Grid::Axis& axis, const arma::vec& energy,
                                   std::size_t most) {
    const arma::vec below = arma::join_cols(arma::vec{0.0}, arma::cumsum(energy));
    std::vector<AxisChoice> choices;
    for (std::size_t colours = 1; colours <= most; ++colours) {
        if (colours == axis.length) {
            choices.push_back({{colours, 0}, 0});
            break;
        }
        // A periodic axis is cut into whole segments, and the shortest sets the gap.
        const std::size_t segments = ceil_div(axis.length, colours);
        if (axis.periodic && ceil_div(axis.length, segments) != colours) {
            continue;
        }
        choices.push_back(
            best_window(below, axis.length, axis.periodic ? axis.length / segments : colours));
        choices.back().spacing.colours = colours;
    }
    return choices;
}

/// Along a space axis a response reaches the next point, and fades beyond it. Among stacked
/// variables it need do neither, and an impulse in one says nothing of the others.
bool may_count_variables(const Grid::Axis& axis, const arma::vec& energy) {
    if (axis.periodic || axis.length > most_stacked_variables || axis.length < 3) {
        return false;
    }
    const auto at = [&](std::size_t offset) {
        return energy(axis.length - 1 - offset) + energy(axis.length - 1 + offset);
    };
    return at(1) <= 2 * at((axis.length - 1) / 2);
}

/// Tries every affordable combination. Among equal leaks it prefers wide and even spacings, because
/// a response may spread faster where no impulse was.
class SpacingSearch {
  public:
    SpacingSearch(const Lattice& lattice, std::vector<std::vector<AxisChoice>> choices,
                  std::size_t probes)
        : lattice_(lattice), choices_(std::move(choices)), probes_(probes) {
        for (const auto& axis : choices_) {
            trial_.axes.push_back(axis.front().spacing);
        }
        visit(0, 0, 0);
    }

    [[nodiscard]] const Spacing& best() const { return best_; }

  private:
    void visit(std::size_t axis, double leak, double narrowness) {
        if (axis == choices_.size()) {
            if (leak + narrowness < best_score_) {
                best_score_ = leak + narrowness;
                best_ = {trial_.axes, std::min(leak, 1.0)};
            }
            return;
        }
        for (const AxisChoice& choice : choices_[axis]) {
            trial_.axes[axis] = choice.spacing;
            if (probe_count(lattice_, trial_) <= probes_) {
                visit(axis + 1, leak + choice.leak,
                      narrowness + 1e-9 / static_cast<double>(choice.spacing.colours));
            }
        }
        trial_.axes[axis] = choices_[axis].front().spacing;
    }

    const Lattice& lattice_;
    std::vector<std::vector<AxisChoice>> choices_;
    std::size_t probes_;
    Spacing trial_;
    Spacing best_;
    double best_score_ = arma::datum::inf;
};

/// Away from the walls, where a response would be cut short.
std::size_t most_central(const Lattice& lattice) {
    arma::vec squares(lattice.size());
    for (std::size_t axis = 0; axis < lattice.rank(); ++axis) {
        const double middle = static_cast<double>(lattice.axis(axis).length) / 2;
        for (std::size_t coordinate = 0; coordinate < lattice.size(); ++coordinate) {
            const double offset = lattice.position(coordinate, axis) + 0.5 - middle;
            squares[coordinate] += offset * offset;
        }
    }
    return squares.index_min();
}

} // namespace

Spread::Spread(const Lattice& lattice, std::size_t probes, RandomStream stream)
    : lattice_(lattice), sites_{most_central(lattice)}, impulses_(lattice.size()) {
    double long_axes = 0;
    for (std::size_t axis = 0; axis < lattice.rank(); ++axis) {
        long_axes += lattice.whole(axis) ? 0 : 1;
    }
    const double even_spacing =
        std::pow(static_cast<double>(probes) / static_cast<double>(probe_count(lattice)),
                 1 / std::max(long_axes, 1.0));
    const std::size_t apart =
        std::max(min_site_distance, static_cast<std::size_t>(4 * even_spacing));
    for (std::size_t attempt = 0; attempt < site_attempts && sites_.size() < max_sites; ++attempt) {
        const std::size_t site = stream.split(0).bits(attempt) % lattice.size();
        if (distance(nearest_site(lattice, site), lattice, site) >= apart) {
            sites_.push_back(site);
        }
    }
    for (std::size_t coordinate = 0; coordinate < lattice.size(); ++coordinate) {
        if (distance(nearest_site(lattice, coordinate), lattice, coordinate) == 0) {
            impulses_[coordinate] = stream.split(1).sign(coordinate);
        }
    }
    impulses_ = arma::normalise(impulses_);
}

std::size_t Spread::distance(std::size_t site, const Lattice& of, std::size_t point) const {
    std::ptrdiff_t longest = 0;
    for (std::size_t axis = 0; axis < lattice_.rank(); ++axis) {
        if (!lattice_.whole(axis)) {
            longest =
                std::max(longest, std::abs(lattice_.offset(axis, lattice_.position(site, axis),
                                                           of.position(point, axis))));
        }
    }
    return static_cast<std::size_t>(longest);
}

std::size_t Spread::nearest_site(const Lattice& of, std::size_t point) const {
    return std::ranges::min(sites_, {},
                            [&](std::size_t site) { return distance(site, of, point); });
}

Spacing Spread::best_spacing(const Lattice& end, const arma::vec& response,
                             std::size_t probes) const {
    const arma::vec shares = arma::square(arma::normalise(response));
    std::vector<arma::vec> energy; // Per axis, by offset from the impulse plus length - 1.
    energy.reserve(lattice_.rank());
    for (std::size_t axis = 0; axis < lattice_.rank(); ++axis) {
        energy.emplace_back(2 * lattice_.axis(axis).length - 1);
    }
    for (std::size_t coordinate = 0; coordinate < end.size(); ++coordinate) {
        if (shares[coordinate] == 0) {
            continue;
        }
        const std::size_t site = nearest_site(end, coordinate);
        for (std::size_t axis = 0; axis < lattice_.rank(); ++axis) {
            const std::ptrdiff_t offset = lattice_.offset(axis, lattice_.position(site, axis),
                                                          end.position(coordinate, axis));
            energy[axis](lattice_.axis(axis).length - 1 + offset) += shares[coordinate];
        }
    }

    std::vector<std::vector<AxisChoice>> choices;
    for (std::size_t axis = 0; axis < lattice_.rank(); ++axis) {
        const Grid::Axis& line = lattice_.axis(axis);
        choices.push_back(lattice_.whole(axis) ? std::vector<AxisChoice>{{{line.length, 0}, 0}}
                                               : choices_on(line, energy[axis], probes));
        if (lattice_.rank() > 1 && may_count_variables(line, energy[axis])) {
            for (AxisChoice& choice : choices.back()) {
                choice.leak += choice.spacing.colours < line.length ? unseen_coupling : 0;
            }
        }
    }
    return SpacingSearch(lattice_, std::move(choices), probes).best();
}

} // namespace wingbeat::internal
