#include "wingbeat/problem/jacobian.hpp"

#include "wingbeat/support/require.hpp"

namespace wingbeat::internal {
namespace {

constexpr double relative_step = 1e-5;
constexpr double tolerance = 1e-4;
constexpr std::size_t most_probes = 4096;

} // namespace

Jacobian::Jacobian(const Problem& problem, const Model& map, const arma::mat& point) {
    if (!map) {
        return;
    }
    point_ = point;
    entries_ =
        std::make_unique<Coordinates>(arma::sign(problem.norm.weights), Model(), Model(), point_);
    lattice_ = std::make_unique<Lattice>(problem, *entries_);
    steps_ = arma::abs(entries_->weigh(point_));
    steps_ = relative_step * (steps_ + (steps_.is_zero() ? 1 : 0.01 * arma::mean(steps_)));
    const auto along = [&](const arma::vec& direction) {
        const arma::vec step = entries_->unweigh(direction % steps_);
        const arma::mat ends = entries_->weigh(map(arma::join_rows(point_ + step, point_ - step)));
        return arma::vec((ends.col(0) - ends.col(1)) / 2);
    };
    const arma::vec test = arma::normalise(Space(steps_.n_elem).gaussian(1, RandomStream(0)));
    const arma::vec expected = along(test);
    for (std::size_t width = 1;; width = 2 * width + 1) {
        Spacing spacing;
        for (std::size_t axis = 0; axis < lattice_->rank(); ++axis) {
            const std::size_t length = lattice_->axis(axis).length;
            spacing.axes.push_back({lattice_->whole(axis) ? length : std::min(width, length)});
        }
        require(probe_count(*lattice_, spacing) <= most_probes && width < 4 * steps_.n_elem,
                "the norm's transform must be smooth, and couple only values that lie near each "
                "other on the problem's grid");
        matrix_ = std::make_unique<Probing>(*lattice_, *lattice_, spacing, RandomStream(1));
        for (std::size_t colour = 0; colour < matrix_->colours(); ++colour) {
            matrix_->record(colour, along(matrix_->probe(colour)));
        }
        arma::mat found;
        matrix_->times(test, found);
        if (arma::norm(found - expected) <= tolerance * arma::norm(expected)) {
            return;
        }
    }
}

arma::mat Jacobian::times(arma::mat block) const {
    if (matrix_) {
        matrix_->times(entries_->weigh(block).each_col() / steps_, block);
        block = entries_->unweigh(std::move(block));
    }
    return block;
}

arma::mat Jacobian::transpose_times(arma::mat block) const {
    if (matrix_) {
        matrix_->transpose_times(entries_->weigh(block), block);
        block = entries_->unweigh(block.each_col() / steps_);
    }
    return block;
}

} // namespace wingbeat::internal
