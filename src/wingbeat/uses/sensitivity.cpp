// The quantity changes by u . Y(v) per unit amplitude, where u holds its weights in the coordinates
// of the end. So its gradient is one transpose, A^T u, and the worst direction lies along that.
#include "wingbeat/sensitivity.hpp"

#include "wingbeat/problem/jacobian.hpp"
#include "wingbeat/search/climb.hpp"
#include "wingbeat/search/combining.hpp"
#include "wingbeat/support/require.hpp"
#include "wingbeat/uses/source.hpp"

namespace wingbeat {
namespace internal {
namespace {

constexpr double least_new_gradient = 0.02; ///< Of the gradient, for another forecast along it.
constexpr double linear_enough = 0.05;      ///< The even part of the change, over the odd part.
constexpr double poor_gradient = 0.3;

void check_quantity(const Problem& problem, const arma::vec& weights) {
    require(weights.n_elem == problem.state.n_elem,
            "the quantity has {} weights for a state of {} values", weights.n_elem,
            problem.state.n_elem);
    require(weights.is_finite(), "the quantity's weights hold NaN or Inf");
    require(arma::any(weights), "the quantity's weights are all 0");
    const arma::vec& norm = problem.norm.weights;
    for (arma::uword entry = 0; entry < std::min(norm.n_elem, weights.n_elem); ++entry) {
        require(weights[entry] == 0 || norm[entry] != 0,
                "the quantity takes in index {}, which the norm does not measure; choose a norm "
                "that gives it a weight",
                entry);
    }
}

class Gradient {
  public:
    Gradient(Search& search, Linearisation& linear, const arma::vec& weights)
        : search_(search), linear_(linear) {
        const Norm& norm = search.problem.norm;
        const Jacobian back(search.problem, norm.inverse,
                            norm.transform ? norm.transform(search.forecasts.raw_control())
                                           : arma::mat());
        weights_ = search.norms.end().unweigh_transposed(back.transpose_times(weights));
        update();
    }

    /// Runs what is new in the gradient, for as long as learning from that still moves it.
    void refine() {
        const std::size_t kept_for_climb = search_.remaining() >= 12 ? search_.remaining() / 2 : 0;
        const bool blind = linear_.knows_only_samples() && !linear_.has_costly_gradient();
        while (search_.remaining() > (blind ? 0 : kept_for_climb) &&
               !linear_.has_costly_gradient()) {
            const Samples& samples = search_.samples();
            const arma::vec wanted = blind ? search_.norms.start_space().gaussian(
                                                 1, search_.stream(12).split(search_.remaining()))
                                           : arma::mat(own_);
            const arma::vec fresh = samples.outside(wanted);
            if (!(arma::norm(fresh) > least_new_gradient * arma::norm(wanted))) {
                return;
            }
            teach(search_, linear_, arma::normalise(fresh));
            update();
        }
    }

    /// In the coordinates of the start, and exact along the samples.
    [[nodiscard]] arma::vec best() const {
        arma::mat gradient = own_;
        if (search_.has_samples()) {
            search_.samples().correct_transposed(weights_, gradient);
        }
        return gradient;
    }

    /// By the linearisation alone, which no forecast of this direction has corrected.
    [[nodiscard]] double predicted(const arma::vec& direction) const {
        return search_.norms.amplitude() * arma::dot(own_, direction);
    }

    [[nodiscard]] const arma::vec& weights() const { return weights_; }

  private:
    void update() {
        own_ = linear_.has_costly_gradient() ? linear_.gradient({}, weights_)
                                             : arma::vec(linear_.transpose(weights_));
    }

    Search& search_;
    Linearisation& linear_;
    arma::vec weights_;
    arma::vec own_;
};

/// The changes of the quantity under a direction and its opposite.
struct Changes {
    Trial plus;
    double up, down;

    [[nodiscard]] double odd() const { return (up - down) / 2; }
    [[nodiscard]] double even() const { return (up + down) / 2; }
};

Changes forecast_both_signs(Search& search, const arma::vec& direction, const arma::vec& weights) {
    std::vector<Trial> trials = search.check_all(arma::join_rows(direction, -direction));
    const double up = arma::dot(weights, trials[0].evolved);
    const double down = arma::dot(weights, trials[1].evolved);
    return down > up ? Changes{std::move(trials[1]), down, up}
                     : Changes{std::move(trials[0]), up, down};
}

/// From the coordinates of the start to the state's own units.
arma::vec in_plain_units(const Search& search, const arma::vec& gradient) {
    const Coordinates& start = search.norms.start();
    const Jacobian into(search.problem,
                        start.transforms() ? search.problem.norm.transform : Model(),
                        search.norms.state());
    return into.transpose_times(start.weigh_transposed(gradient));
}

void warn_of_changes(Search& search, const Changes& changes, double predicted) {
    if (std::abs(changes.even()) > poor_gradient * changes.odd()) {
        search.warn("the two signs do not change the quantity by opposite amounts, so the gradient "
                    "holds only for smaller perturbations. Or the model's noise is too large");
    } else if (std::abs(changes.odd() - predicted) > poor_gradient * std::abs(predicted)) {
        search.warn(fmt::format("the quantity changed by {:.3g}, far from the predicted {:.3g}, so "
                                "the gradient is probably poor",
                                changes.odd(), predicted));
    }
}

} // namespace
} // namespace internal

Sensitivity sensitivity(const Problem& given, const arma::vec& weights, Options options) {
    using namespace internal;
    OwnProblem problem(given);
    check_quantity(problem, weights);
    const std::size_t least_runs = options.check_noise ? 6 : 5;
    require(options.runs == 0 || options.runs >= least_runs,
            "runs is {}, but a sensitivity takes at least {}", options.runs, least_runs);
    problem.norm.target.reset();
    options = with_defaults(std::move(options), 2);
    options.evolved = true;
    Search search(problem, options);
    const Norms& norms = search.norms;
    const std::unique_ptr<Linearisation> linear = linearise(search);
    Gradient gradient(search, *linear, weights);
    gradient.refine();

    arma::vec best = gradient.best();
    const bool is_flat = !(arma::norm(best) > 0);
    if (is_flat) {
        search.warn("the quantity does not seem to depend on anything that is perturbed");
    }
    const arma::vec direction = norms.at_amplitude(arma::normalise(
        is_flat ? norms.start_space().gaussian(1, search.stream(12)) : arma::mat(best)));
    Changes changes = forecast_both_signs(search, direction, weights);
    const double predicted = gradient.predicted(changes.plus.direction);
    if (!is_flat) {
        warn_of_changes(search, changes, predicted);
    }
    const double slope = norms.amplitude() * arma::dot(best, changes.plus.direction);
    const bool bends = std::abs(changes.even()) > linear_enough * changes.odd();
    const bool saturates = std::abs(changes.odd() - slope) > growth_mismatch * std::abs(slope);
    if (!bends && !is_flat && !norms.bounded() && search.result.method != Method::adjoint) {
        best *= changes.odd() / slope; // The true gradient's part along this one.
    }
    if ((bends || saturates) && changes.up > 0 && may_climb(search)) {
        const arma::vec summit =
            climb_quantity(search, *linear, gradient.weights(), changes.plus.direction);
        if (Changes higher = forecast_both_signs(search, summit, weights); higher.up > changes.up) {
            changes = std::move(higher);
        }
    }

    const arma::uvec counted = arma::find(weights);
    Sensitivity found{
        .gradient = in_plain_units(search, best),
        .worst = norms.start().increments_along(changes.plus.direction, norms.amplitude()),
        .value = arma::dot(weights(counted), search.forecasts.raw_control().elem(counted)),
        .predicted = gradient.predicted(changes.plus.direction),
        .measured = changes.up,
        .opposite = changes.down,
        .search = {}};
    Result& result = search.result;
    result.perturbations = found.worst;
    result.singular_values = result.growth = {changes.plus.growth};
    result.predicted = {arma::datum::nan};
    result.evolved = changes.plus.evolved;
    result.control = search.forecasts.raw_control();
    result.growth_by_run.reset();
    found.search = finish_use(search, linear.get());
    return found;
}

} // namespace wingbeat
