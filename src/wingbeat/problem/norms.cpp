#include "wingbeat/problem/norms.hpp"

#include "wingbeat/support/float32.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::internal {
namespace {

constexpr int most_rescalings = 200;
constexpr double length_tolerance = 1e-10;

void check_length(std::size_t length, const char* name, const Problem& problem) {
    require(length == 0 || length == problem.state.n_elem,
            "there are {} {} for a state of {} values", length, name, problem.state.n_elem);
}

/// Where the weight is 0, the other fields may hold anything, as a land point does in a file.
void check_factors(const arma::vec& factors, const char* name, const Problem& problem) {
    check_length(factors.n_elem, name, problem);
    const arma::vec& weights = problem.norm.weights;
    for (arma::uword entry = 0; entry < factors.n_elem; ++entry) {
        require((!weights.is_empty() && weights[entry] == 0) ||
                    (std::isfinite(factors[entry]) && factors[entry] >= 0),
                "{} must be finite and not negative, but the one at index {} is {}", name, entry,
                factors[entry]);
    }
}

void check_problem(const Problem& problem) {
    const Norm& norm = problem.norm;
    require(problem.model || problem.records, "the problem has no model");
    require(std::isfinite(problem.amplitude) && problem.amplitude > 0,
            "the amplitude must be positive and finite, not {}", problem.amplitude);
    require(static_cast<bool>(norm.transform) == static_cast<bool>(norm.inverse),
            "a norm needs both a transform and its inverse, or neither");
    check_factors(norm.weights, "weights", problem);
    check_factors(norm.target, "target weights", problem);
    check_factors(norm.source, "source weights", problem);
    check_factors(norm.error, "analysis errors", problem);
    check_factors(problem.amplitude_weights, "amplitude weights", problem);
    check_length(problem.bounds.lower.n_elem, "bounds", problem);
    check_length(problem.bounds.upper.n_elem, "bounds", problem);
    check_length(problem.float32.size() == 1 ? 0 : problem.float32.size(), "float32 flags",
                 problem);
}

} // namespace

Norms::Norms(const Problem& problem) : problem_(problem), amplitude_(problem.amplitude) {
    all_or_none(problem.ranks, [&] {
        check_problem(problem);
        set_bounds();
        set_coordinates();
    });
    start_space_ = Space(start_->size(), problem.ranks);
    end_space_ = Space(end_->size(), problem.ranks);
    require(end_space_.total > 0,
            "nothing to perturb: the state is empty, or all its weights are 0");
    require(start_space_.total > 0,
            "nothing to perturb: no point of positive weight lies in the "
            "source region, has an analysis error and has room in its bounds");

    arma::vec sums{static_cast<double>(problem.norm.target.n_elem), arma::accu(target_),
                   static_cast<double>(problem.amplitude_weights.n_elem), 0};
    for (std::size_t index = 0; sums(2) > 0 && index < start_->size(); ++index) {
        sums(3) +=
            problem.amplitude_weights[start_->entry(index)] / std::pow(start_->scale(index), 2);
    }
    start_space_.sum(sums);
    require(sums(0) == 0 || sums(1) > 0, "the target region has no point of positive weight");
    require(sums(2) == 0 || sums(3) > 0,
            "the amplitude is given for values that are not perturbed");
    if (sums(2) > 0) { // The search runs at the norm that a random direction needs.
        amplitude_ /= std::sqrt(sums(3) / static_cast<double>(start_space_.total));
    }
}

void Norms::set_bounds() {
    const Bounds& bounds = problem_.bounds;
    if (bounds.lower.is_empty() && bounds.upper.is_empty()) {
        return;
    }
    constexpr double infinity = HUGE_VAL;
    const arma::vec none(problem_.state.n_elem, arma::fill::value(infinity));
    lower_ = bounds.lower.is_empty() ? arma::vec(-none) : bounds.lower;
    upper_ = bounds.upper.is_empty() ? none : bounds.upper;
    bounded_ = problem_.state;
    for (arma::uword entry = 0; entry < bounded_.n_elem; ++entry) {
        require(lower_[entry] <= upper_[entry], "the bounds at index {} are {} to {}", entry,
                lower_[entry], upper_[entry]);
        if (!problem_.norm.weights.is_empty() && problem_.norm.weights[entry] == 0) {
            lower_[entry] = -infinity; // It may be a fill value.
            upper_[entry] = infinity;
        } else if (is_float32(problem_, entry)) {
            lower_[entry] = float32_above(lower_[entry]);
            upper_[entry] = std::max(lower_[entry], float32_below(upper_[entry]));
        }
        moved_ += bounded_[entry] < lower_[entry] || bounded_[entry] > upper_[entry] ? 1 : 0;
        bounded_[entry] = std::clamp(bounded_[entry], lower_[entry], upper_[entry]);
    }
}

arma::vec Norms::room() const {
    return arma::min(state() - lower_, upper_ - state()).eval().replace(arma::datum::nan, 0);
}

void Norms::set_coordinates() {
    const Norm& norm = problem_.norm;
    arma::vec scales = arma::sqrt(norm.weights);
    start_ = end_ = std::make_shared<Coordinates>(scales, norm.transform, norm.inverse, state());
    target_.set_size(norm.target.is_empty() ? 0 : end_->size());
    for (std::size_t index = 0; index < target_.n_elem; ++index) {
        target_[index] = std::sqrt(norm.target[end_->entry(index)]);
    }
    if (norm.source.is_empty() && norm.error.is_empty() && !bounded()) {
        return;
    }
    const arma::vec free = bounded() ? room() : arma::vec();
    const auto open = [](const arma::vec& field, std::size_t entry) {
        return field.is_empty() || field[entry] > 0;
    };
    scales.zeros(state().n_elem);
    for (std::size_t index = 0; index < end_->size(); ++index) {
        const std::size_t entry = end_->entry(index);
        if (open(norm.source, entry) && open(norm.error, entry) && open(free, entry)) {
            scales[entry] = norm.error.is_empty() ? end_->scale(index) : 1 / norm.error[entry];
        }
    }
    const bool transforms = norm.error.is_empty(); // Errors are in the state's own units.
    start_ = std::make_shared<Coordinates>(std::move(scales), transforms ? norm.transform : Model(),
                                           transforms ? norm.inverse : Model(), state());
}

arma::mat Norms::in_target(arma::mat responses) const {
    if (!target_.is_empty()) {
        responses.each_col() %= target_;
    }
    return responses;
}

arma::mat Norms::as_directions(arma::mat responses) const {
    return alike() ? std::move(responses) : start_->weigh(end_->unweigh(std::move(responses)));
}

arma::mat Norms::states_along(arma::mat directions) const {
    return clamped(start_->states_along(std::move(directions), amplitude_));
}

arma::mat Norms::clamped(arma::mat states) const {
    for (arma::uword index = 0; bounded() && index < states.n_elem; ++index) {
        const arma::uword entry = index % states.n_rows; // A sum may round past its bound.
        states[index] = std::clamp(states[index], lower_[entry], upper_[entry]);
    }
    return states;
}

void Norms::keep_in_bounds(arma::mat& directions) const {
    if (!bounded()) {
        return;
    }
    const arma::vec most = room();
    const arma::vec wanted = start_space_.column_norms(directions);
    for (arma::uword column = 0; column < directions.n_cols; ++column) {
        arma::vec direction = directions.col(column);
        double reached = 0;
        for (int pass = 0; pass < most_rescalings; ++pass) {
            const arma::vec increment = start_->increments_along(direction, amplitude_);
            const arma::vec inside = arma::min(arma::max(increment, -most), most);
            if (start_space_.column_norms(inside - increment)(0) == 0) {
                break;
            }
            direction = start_->of_increments(inside) / amplitude_;
            const double length = start_space_.column_norms(direction)(0);
            if (length - reached <= length_tolerance * length || pass + 1 == most_rescalings) {
                break;
            }
            reached = length;
            direction *= wanted(column) / length;
        }
        directions.col(column) = direction;
    }
}

arma::mat Norms::members_about_state(arma::mat offsets) const {
    for (arma::uword entry = 0; bounded() && entry < offsets.n_rows; ++entry) {
        double share = 1;
        for (arma::uword member = 0; member < offsets.n_cols; ++member) {
            const double step = offsets.at(entry, member);
            const double limit = (step < 0 ? lower_[entry] : upper_[entry]) - state()[entry];
            share = step == 0 ? share : std::min(share, limit / step);
        }
        offsets.row(entry) *= share;
    }
    offsets.each_col() += state();
    return clamped(std::move(offsets));
}

double Norms::weighted_size(const arma::vec& direction) const {
    arma::vec increment = start_->increments_along(direction, amplitude_);
    increment %= arma::sqrt(problem_.amplitude_weights);
    return Space(increment.n_elem, problem_.ranks)
        .column_norms(increment.replace(arma::datum::nan, 0))(0);
}

arma::mat Norms::at_amplitude(arma::mat directions) const {
    keep_in_bounds(directions);
    constexpr double least_share = 1e-3; // Below it, the other variables would become huge.
    const int passes = bounded() || start_->transforms() ? 12 : 1;
    for (arma::uword column = 0;
         !problem_.amplitude_weights.is_empty() && column < directions.n_cols; ++column) {
        arma::vec direction = directions.col(column);
        for (int pass = 0; pass < passes; ++pass) {
            const double share = weighted_size(direction) / problem_.amplitude;
            direction /= share > least_share ? share : 1;
            keep_in_bounds(direction);
        }
        directions.col(column) = direction;
    }
    return directions;
}

} // namespace wingbeat::internal
