#include "wingbeat/problem/judge.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/problem/rounding.hpp"
#include "wingbeat/problem/swapped.hpp"

#include <fmt/format.h>

namespace wingbeat::internal {
namespace {

constexpr double noise_share = 0.01; ///< Of the growth. More deserves a warning.

} // namespace

Judge::Judge(const Problem& problem, const Norms& norms, bool refuse_stale, Warn warn)
    : problem_(problem), norms_(norms), refuse_stale_(refuse_stale), warn_(std::move(warn)),
      input_rounding_(input_rounding(problem, norms)) {
    if (const std::string text = check_input_rounding(problem, input_rounding_); !text.empty()) {
        warn_(text);
    }
    if (norms.moved_into_bounds() > 0) {
        warn_(fmt::format("{} values of the state lie outside their bounds: the model gets them on "
                          "the bound, and they are not perturbed",
                          norms.moved_into_bounds()));
    }
}

void Judge::see_control(const arma::mat& control) {
    control_ = &control;
    if (const auto swap = swapped_variables(problem_, control.unsafe_col(0))) {
        warn_(fmt::format("the model seems to write its variables in another order: variable {} of "
                          "its output has the values of variable {} of the state, counted from 0. "
                          "If so, the growth is false",
                          swap->first, swap->second));
    }
}

void Judge::see_direction(const arma::vec& direction, bool is_answer) {
    is_answer_ = is_answer;
    switches_.see_direction(norms_, direction);
    if (!dense_seen_ || refuse_stale_) {
        direction_ = direction;
    }
    // Unit vectors and probes can give round numbers in exact arithmetic.
    if (!output_rounding_ && direction.n_elem > 0) {
        const arma::vec sizes =
            arma::abs(direction(arma::uvec(arma::find(arma::abs(direction) > 1e-5, 4))));
        reading_digits_ =
            has_many_digits(norms_.state()) ||
            arma::unique(sizes).eval().n_elem >= std::clamp<arma::uword>(direction.n_elem, 2, 3);
    }
}

void Judge::see_output(const arma::vec& output) {
    if (std::exchange(reading_digits_, false)) {
        output_rounding_ =
            internal::output_rounding(problem_, norms_, control_->unsafe_col(0), output);
    }
}

void Judge::see_response(const arma::vec& response, std::size_t run) {
    if (refuse_stale_ && is_stale(response)) {
        throw ModelError(fmt::format(
            "run {}: the forecast equals the control's to the last digit. The output is stale, the "
            "model ignores its input, or it rounds the amplitude away",
            run));
    }
    switches_.see_response(norms_, response, run);
    // A steady state keeps some sparse directions as they are, so those prove nothing.
    if (!dense_seen_) {
        dense_seen_ = is_dense();
        if ((dense_seen_ || is_answer_) && is_unmoved(response)) {
            warn_("the model did not advance: each forecast equals its input. Check its number of "
                  "steps, and that it writes the end of the window");
        }
    }
    direction_.reset();
}

void Judge::see_answer(double growth, double noise, double floor) const {
    if (growth == 0) {
        warn_("every forecast equals the control: the model ignores its input, its output is "
              "stale, or the amplitude is lost in rounding");
    }
    if (noise > noise_share * growth) {
        warn_(fmt::format("the model is not repeatable: two control runs differ by {:.3g} times "
                          "the amplitude, and that noise counts as growth",
                          noise));
    }
    if (const double rounding = output_rounding(); rounding > 2 * noise_share * growth) {
        warn_(fmt::format("the model's output is rounded by {:.3g} times the amplitude, and that "
                          "noise counts as growth: write it with more precision, or raise the "
                          "amplitude",
                          rounding));
    }
    if (const std::string text = switches_.warning(growth); !text.empty()) {
        warn_(text);
    }
    if (floor > 0) {
        warn_(fmt::format("the model has a noise floor, as switches give it: a perturbation a "
                          "hundred times smaller still moves its output by {:.3g} times the "
                          "amplitude, which counts as growth. Raise the amplitude, to {:.2g} or "
                          "more",
                          floor, problem_.amplitude * std::max(2.0, 5 * floor)));
    }
}

/// How far the output's rounding moves a response, as a share of the amplitude.
double Judge::output_rounding() const {
    arma::vec square{std::pow(output_rounding_.value_or(0) / norms_.amplitude(), 2)};
    norms_.end_space().sum(square);
    return std::sqrt(square(0));
}

/// Whether the direction changes most of the state.
bool Judge::is_dense() const {
    const Space& space = norms_.start_space();
    arma::vec changed{static_cast<double>(arma::accu(*direction_ != 0))};
    space.sum(changed);
    return 2 * changed(0) > static_cast<double>(space.total);
}

/// A short direction may well be rounded away.
bool Judge::is_stale(const arma::vec& response) const {
    arma::vec moved{response.is_zero() ? 0.0 : 1.0};
    norms_.end_space().sum(moved);
    return moved(0) == 0 && is_dense() && norms_.start_space().column_norms(*direction_)(0) > 0.1;
}

/// This forecast and the control both ended where they began.
bool Judge::is_unmoved(const arma::vec& response) const {
    const double allowed = 1e-6 + 3 * (input_rounding_ + output_rounding());
    if (norms_.start_space().column_norms(norms_.as_directions(response) - *direction_)(0) >
        std::min(allowed, 0.5)) {
        return false;
    }
    const Coordinates& end = norms_.end();
    const arma::mat drift = end.of_states(*control_) - end.of_states(norms_.state());
    return norms_.end_space().column_norms(drift)(0) <= allowed * norms_.amplitude();
}

} // namespace wingbeat::internal
