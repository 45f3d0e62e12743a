#include "wingbeat/search/climb.hpp"

#include "wingbeat/search/combining.hpp"

#include <deque>

namespace wingbeat::internal {
namespace {

constexpr std::size_t least_runs = 4;

constexpr std::size_t most_directions = 6;
constexpr std::size_t runs_per_direction = 11;
constexpr std::size_t most_neighbours = 16;

// Steps are along the unit sphere.
constexpr double first_step = 0.5;
constexpr double exploring_step = 0.2;
constexpr double least_step = 2e-3;
constexpr double momentum = 0.5;
constexpr double curvature_doubt = 0.3; ///< A difference over a step s is off by about s^2.

struct Point {
    arma::vec direction;
    arma::vec response;
    double growth;
};

/// What is climbed is the length of the response or, if there are weights, its sum with them.
Point forecast_at(Search& search, const arma::vec& towards, const arma::vec& weights) {
    arma::mat direction = arma::normalise(towards);
    search.norms.keep_in_bounds(direction);
    arma::vec response = search.forecast(direction);
    const double growth = weights.is_empty() ? arma::norm(response) : arma::dot(weights, response);
    return {direction, std::move(response), growth};
}

/// Gradient ascent of the log growth from one start, at one forecast a step.
class Ascent {
  public:
    Ascent(Search& search, Linearisation& linear, const arma::vec& start,
           const arma::vec& weights = {})
        : search_(&search), linear_(&linear), weights_(weights),
          top_(forecast_at(search, start, weights)), failed_(!weights.is_empty()) {
        if (linear.follows_forecasts() && top_.growth > 0) {
            take_gradient();
        }
        step_ = top_.growth > 0 ? step_ : 0;
    }

    [[nodiscard]] double growth() const { return top_.growth; }
    [[nodiscard]] const arma::vec& summit() const { return top_.direction; }
    [[nodiscard]] bool ended() const { return step_ < least_step; }

    /// The growth that a few more steps may bring.
    [[nodiscard]] double promise() const {
        return ended()
                   ? 0
                   : top_.growth * (1 + 0.3 * (gradient_.is_empty()
                                                   ? 0
                                                   : std::min(1.0, step_ * arma::norm(uphill()))));
    }

    void advance(const arma::mat& directions) {
        if (gradient_.is_empty()) {
            take_gradient();
        }
        if (search_->remaining() == 0) {
            return;
        }
        if (!linear_->follows_forecasts() && std::exchange(failed_, false)) {
            visit(top_.direction +
                  exploring_step * tangent(directions.col(explored_++ % directions.n_cols)));
            return;
        }
        const arma::vec slope = uphill();
        const double before = top_.growth;
        const double expected = step_ * arma::norm(slope);
        arma::vec heading = arma::normalise(slope);
        if (!last_move_.is_empty() && linear_->follows_forecasts()) {
            heading = arma::normalise(heading + momentum * tangent(last_move_));
        }
        const double reached = visit(top_.direction + step_ * heading);
        const double share = std::log(reached / before) / expected; // A parabola peaks at 1/2.
        last_move_ = reached > before ? heading : arma::vec();
        failed_ = !(share > 0.2);
        step_ =
            std::isfinite(share)
                ? std::min(1.0, step_ * std::clamp(0.5 / std::max(1 - share, 0.01),
                                                   linear_->follows_forecasts() ? 0.4 : 0.7, 1.6))
                : 0;
    }

  private:
    [[nodiscard]] arma::vec tangent(const arma::vec& vector) const {
        return vector - top_.direction * arma::dot(top_.direction, vector);
    }

    /// The derivative of what is climbed with respect to the response.
    [[nodiscard]] arma::vec by_response() const {
        return weights_.is_empty() ? arma::vec(top_.response / top_.growth) : weights_;
    }

    void take_gradient() {
        gradient_ = linear_->gradient(top_.direction, by_response()) / top_.growth;
    }

    /// A transpose at the state itself is off by the nonlinearity. Nearby forecasts correct it.
    [[nodiscard]] arma::vec uphill() const {
        if (linear_->follows_forecasts() || near_.empty()) {
            return tangent(gradient_);
        }
        arma::mat moves(top_.direction.n_elem, near_.size());
        arma::vec misses(near_.size());
        arma::vec doubts(near_.size());
        for (std::size_t index = 0; index < near_.size(); ++index) {
            moves.col(index) = near_[index].direction - top_.direction;
            const arma::vec change = (near_[index].response - top_.response) / top_.growth;
            misses[index] =
                arma::dot(by_response(), change) - arma::dot(gradient_, moves.col(index));
            doubts[index] = curvature_doubt * std::pow(arma::norm(moves.col(index)), 4) + 1e-12;
        }
        return tangent(gradient_ + moves * arma::solve(moves.t() * moves + arma::diagmat(doubts),
                                                       misses, arma::solve_opts::fast));
    }

    double visit(const arma::vec& towards) {
        Point point = forecast_at(*search_, towards, weights_);
        const double reached = point.growth;
        if (reached > top_.growth) {
            std::swap(point, top_);
            gradient_.reset();
            if (linear_->follows_forecasts()) {
                take_gradient();
            }
        }
        if (!linear_->follows_forecasts()) {
            near_.push_back(std::move(point));
            if (near_.size() > most_neighbours) {
                near_.pop_front();
            }
        }
        return reached;
    }

    Search* search_;
    Linearisation* linear_;
    arma::vec weights_;
    Point top_;
    bool failed_;        ///< The transpose has no way up, so the next step explores.
    arma::vec gradient_; ///< Of the log growth.
    arma::vec last_move_;
    std::deque<Point> near_;
    double step_ = first_step;
    std::size_t explored_ = 1;
};

} // namespace

bool may_climb(const Search& search) {
    return search.options.runs > 0 && search.remaining() >= least_runs &&
           responses_are_clean(search) && search.problem.amplitude_weights.is_empty();
}

Proposal climb(Search& search, Linearisation& linear, LanczosLimits limits) {
    const std::size_t unknowns = search.norms.start().size();
    limits.tolerance = std::max(limits.tolerance, 1e-3);
    const arma::mat directions = leading_vectors(
        linear, search, arma::mat(unknowns, 0),
        std::min(std::max(most_directions, search.options.count), unknowns), limits);
    const std::size_t runs = search.remaining();
    const std::size_t vectors =
        std::clamp<std::size_t>(runs / runs_per_direction, 1, directions.n_cols);
    std::vector<Ascent> ascents;
    ascents.reserve(2 * vectors);
    for (std::size_t start = 0; start < 2 * vectors; ++start) {
        ascents.emplace_back(search, linear, (start % 2 == 0 ? 1 : -1) * directions.col(start / 2));
    }
    // Successive halving: each heat gives a few steps to the better half of the one before.
    for (std::size_t steps = 1; search.remaining() > 0 && !ascents.empty(); ++steps) {
        if (linear.follows_forecasts() || ascents.size() == 1) {
            for (Ascent& ascent : ascents) {
                for (std::size_t step = 0;
                     step < steps && search.remaining() > 0 && !ascent.ended(); ++step) {
                    ascent.advance(directions);
                }
            }
        }
        std::ranges::stable_sort(ascents, std::greater(), &Ascent::promise);
        ascents.erase(ascents.begin() + static_cast<std::ptrdiff_t>((ascents.size() + 1) / 2),
                      ascents.end());
        std::erase_if(ascents, std::mem_fn(&Ascent::ended));
    }
    search.result.explanation += ", then a climb of the nonlinear growth";
    search.result.headline += ", then a climb";
    search.result.stop_reason = search.remaining() > 0 ? "stalled" : "budget";
    Proposal summit{
        directions.head_cols(std::min<std::size_t>(search.options.count, directions.n_cols))};
    summit.is_best_trial = true;
    return summit;
}

arma::vec climb_quantity(Search& search, Linearisation& linear, const arma::vec& weights,
                         const arma::vec& start) {
    Ascent ascent(search, linear, start, weights);
    // What saturates gains from a flatter shape, and what amplifies from a sharper or one-sided
    // one.
    const arma::mat shapes = arma::normalise(
        arma::join_rows(start % arma::abs(start), arma::sign(start) % arma::sqrt(arma::abs(start)),
                        arma::abs(start)));
    while (search.remaining() > 0 && !ascent.ended()) {
        ascent.advance(shapes);
    }
    search.result.explanation += ", then a climb of the nonlinear change";
    search.result.headline += ", then a climb";
    return ascent.summit();
}

Proposal climb_if_nonlinear(Search& search, Linearisation& linear, Proposal proposal) {
    if (!may_climb(search) || proposal.directions.n_cols == 0) {
        return proposal;
    }
    arma::mat direction = proposal.columns(0, 1);
    const arma::vec predicted = linear.apply(direction);
    direction = search.norms.at_amplitude(std::move(direction));
    const bool nonlinear = is_nonlinear(search, direction, predicted) ||
                           (!confirms_linearity(search.check(direction), proposal) &&
                            may_climb(search) && is_nonlinear(search, -direction, -predicted));
    return nonlinear ? climb(search, linear, linear.plan().first) : std::move(proposal);
}

} // namespace wingbeat::internal
