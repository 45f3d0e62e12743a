// The error is S c, for white noise c. The start is measured in units of the error, so each row of
// S has length 1. A linearisation carries S to the window's end, and quantiles.hpp chooses c.
#include "wingbeat/members.hpp"

#include "wingbeat/ensemble.hpp"
#include "wingbeat/support/require.hpp"
#include "wingbeat/uses/correlation.hpp"
#include "wingbeat/uses/quantiles.hpp"
#include "wingbeat/uses/source.hpp"

namespace wingbeat {
namespace internal {
namespace {

/// They measure the spread to 5%. With fewer freedoms than these, the whole matrix is cheaper.
constexpr std::size_t virtual_members = 200;
constexpr std::size_t columns_at_once = 10;
/// A point at the end counts 1. From 1 to 0.05, the CRPS of Lorenz-96 falls by 0.003 at the end,
/// and rises by 0.015 at the start.
constexpr double weight_of_the_start = 0.25;
constexpr double poor_for_members = 0.7;

/// The user's members less their mean, and with the spread of Norm::error, which is set if empty.
arma::mat deviations_of(const arma::mat& members, Problem& problem) {
    check_rows(members, problem.state.n_elem, "members");
    require(members.n_cols >= 2, "one member has no spread; give at least two");
    Norm& norm = problem.norm;
    arma::mat deviations = members.each_col() - arma::mean(members, 1);
    arma::vec spread = arma::stddev(deviations, 0, 1);
    require(norm.error.is_empty() || norm.error.n_elem == spread.n_elem,
            "there are {} analysis errors for a state of {} values", norm.error.n_elem,
            spread.n_elem);
    for (arma::uword entry = 0; entry < spread.n_elem; ++entry) {
        const bool masked = entry < norm.weights.n_elem && norm.weights[entry] == 0;
        require(masked || std::isfinite(spread[entry]), "a member is NaN or Inf at index {}",
                entry);
        // Equal members differ from their mean by its rounding.
        if (masked || spread[entry] <= 1e-14 * std::abs(members.at(entry, 0))) {
            spread[entry] = 0;
            deviations.row(entry).zeros();
        } else if (!norm.error.is_empty()) {
            deviations.row(entry) *= norm.error[entry] / spread[entry];
            spread[entry] = norm.error[entry];
        }
    }
    require(arma::any(spread), "the members are all equal");
    norm.error = std::move(spread);
    return deviations;
}

NoiseMap map_of(arma::mat matrix) {
    const auto shared = std::make_shared<const arma::mat>(std::move(matrix));
    return {shared->n_cols,
            [shared](const arma::mat& noise) -> arma::mat { return *shared * noise; },
            [shared](const arma::mat& values) -> arma::mat { return shared->t() * values; }};
}

class Choice {
  public:
    Choice(Search& search, const Prior& prior, const arma::mat& deviations) : search_(search) {
        const Coordinates& start = search.norms.start();
        if (!deviations.is_empty()) {
            root_ = map_of(start.weigh(deviations) /
                           std::sqrt(static_cast<double>(deviations.n_cols - 1)));
        } else if (prior.correlation > 0) {
            const auto bells = std::make_shared<CorrelationRoot>(search.problem, start, prior);
            root_ = {bells->columns(), [bells](const arma::mat& x) { return bells->times(x); },
                     [bells](const arma::mat& x) { return bells->transpose_times(x); }};
        } else {
            root_ = {start.size(), std::identity(), std::identity()};
        }
    }

    /// The members' own forecasts are A S, and no transpose is needed.
    void carry_by_forecasts(const arma::mat& deviations) {
        const Problem& problem = search_.problem;
        const Norms& norms = search_.norms;
        // Those that would cross a bound are run shorter at that point.
        arma::mat inside =
            centred_ensemble(norms.state(), deviations, problem.bounds, problem.float32)
                .cols(arma::regspace<arma::uvec>(0, 2, 2 * deviations.n_cols - 2));
        inside.each_col() -= norms.state();
        arma::mat responses = search_.forecast(norms.start().weigh(inside) / norms.amplitude());
        responses.each_col() -= arma::mean(responses, 1);
        set_end(responses *
                (norms.amplitude() / std::sqrt(static_cast<double>(inside.n_cols - 1))));
        search_.result.method = Method::full;
        search_.result.headline = "a forecast of each given member";
        search_.result.explanation += "the budget covers every given member";
        search_.result.dimension = inside.n_cols;
    }

    void carry_by(Linearisation& linear) {
        const arma::vec measured = teach_with_draws(linear);
        end_ = {root_.freedoms,
                [&](const arma::mat& noise) { return linear.apply(root_.apply(noise)); },
                [&](const arma::mat& values) { return root_.transpose(linear.transpose(values)); }};
        if (root_.freedoms <= virtual_members) {
            set_end(end_.apply(arma::eye(root_.freedoms, root_.freedoms)));
        } else {
            arma::vec squares(search_.norms.end().size());
            for (std::size_t block = 0; block < virtual_members / columns_at_once; ++block) {
                squares += arma::sum(arma::square(end_.apply(draws(columns_at_once, block))), 1);
            }
            expected_ = end_spread_ = arma::sqrt(squares / virtual_members);
        }
        if (linear.knows_only_samples() && !measured.is_empty()) {
            expected_ = measured;
        }
        search_.result.dimension = root_.freedoms;
    }

    /// The members less the state, in its units.
    [[nodiscard]] arma::mat offsets(std::size_t count, const arma::vec& target) const {
        const Norms& norms = search_.norms;
        const arma::vec ones(norms.start().size(), arma::fill::ones);
        arma::vec counted(norms.end().size(), arma::fill::ones);
        for (std::size_t index = 0; index < counted.n_elem && !target.is_empty(); ++index) {
            counted[index] = target[norms.end().entry(index)] > 0 ? 1 : 0;
        }
        // Where nothing arrives, the ranks are those of rounding.
        counted %= arma::conv_to<arma::vec>::from(end_spread_ > 1e-6 * end_spread_.max());
        const arma::mat noise = noise_near_quantiles(
            {{root_, ones, weight_of_the_start * ones}, {end_, end_spread_, counted}}, count,
            search_.stream(10));
        return norms.start().unweigh(root_.apply(noise));
    }

    /// In the state's units.
    [[nodiscard]] arma::vec spread() const {
        const Norms& norms = search_.norms;
        const Norm& norm = search_.problem.norm;
        if (!norm.transform) {
            return norms.end().unweigh(expected_);
        }
        const arma::mat& control = search_.forecasts.raw_control();
        const arma::mat centre = norm.transform(control);
        arma::vec squares(control.n_rows);
        for (std::size_t block = 0; block < virtual_members / columns_at_once; ++block) {
            const arma::mat changes =
                norms.end().unweigh(end_.apply(draws(columns_at_once, block)));
            squares += arma::sum(
                arma::square(norm.inverse(changes.each_col() + centre).eval().each_col() - control),
                1);
        }
        return arma::sqrt(squares / virtual_members).eval().replace(arma::datum::nan, 0);
    }

  private:
    [[nodiscard]] arma::mat draws(std::size_t count, std::size_t task) const {
        return Space(root_.freedoms).gaussian(count, search_.stream(11).split(task));
    }

    void set_end(arma::mat matrix) {
        expected_ = end_spread_ = arma::sqrt(arma::sum(arma::square(matrix), 1));
        end_ = map_of(std::move(matrix));
    }

    /// One draw tests a linearisation. One that knows only its samples gets all the runs, and
    /// then the spread of their responses is returned.
    arma::vec teach_with_draws(Linearisation& linear) {
        arma::vec squares(search_.norms.end().size());
        std::size_t made = 0;
        for (; search_.remaining() > 0 && (made == 0 || linear.knows_only_samples()); ++made) {
            const arma::vec draw = root_.apply(draws(1, virtual_members + made));
            squares +=
                arma::square(arma::norm(draw) * teach(search_, linear, arma::normalise(draw)));
        }
        if (const double error = search_.result.prediction_error.value_or(0);
            error > poor_for_members) {
            search_.warn(
                fmt::format("the linearisation missed the forecast of a typical error by {:.0f}%, "
                            "so the spread "
                            "is a poor guess, and the members are well chosen only for the start",
                            100 * error));
        }
        return made > 0 ? arma::vec(arma::sqrt(squares / static_cast<double>(made))) : arma::vec();
    }

    Search& search_;
    NoiseMap root_, end_;
    arma::vec end_spread_; ///< Of `end_`.
    arma::vec expected_;   ///< Of true forecasts, as far as that is known.
};

/// Sets the defaults, and returns the user's members less their mean, if there are any.
arma::mat prepare(Problem& problem, const Prior& prior, std::size_t count) {
    Norm& norm = problem.norm;
    require(count >= 2, "an ensemble needs at least 2 members, not {}", count);
    require(!prior.members.is_empty() || !norm.error.is_empty(),
            "choosing members needs the analysis error, or members to choose from");
    require(std::isfinite(prior.correlation) && prior.correlation >= 0,
            "the correlation length must be finite and not negative, not {}", prior.correlation);
    require(prior.members.is_empty() || prior.correlation == 0,
            "members bring their own correlations, so give those or a correlation length");
    require(norm.target.is_empty() || norm.target.n_elem == problem.state.n_elem,
            "there are {} target weights for a state of {} values", norm.target.n_elem,
            problem.state.n_elem);
    arma::mat deviations =
        prior.members.is_empty() ? arma::mat() : deviations_of(prior.members, problem);
    // Small enough for a probe of a few points, and large enough to survive single precision.
    if (problem.amplitude == 0) {
        problem.amplitude = std::max(1.0, std::pow(problem.state.n_elem, 0.25) / 3);
    }
    problem.amplitude_weights.reset();
    return deviations;
}

} // namespace
} // namespace internal

ChosenMembers choose_members(const Problem& given, const Prior& prior, std::size_t count,
                             Options options) {
    using namespace internal;
    OwnProblem problem(given);
    const arma::mat deviations = prepare(problem, prior, count);
    const arma::vec target = std::exchange(problem.norm.target, {});
    const std::size_t all_members = deviations.n_cols + (options.check_noise ? 2 : 1);
    const bool has_free_source = !problem.stand_ins.empty() || !options.dynamics.empty();
    const bool by_forecasts =
        !deviations.is_empty() && !options.save_dynamics &&
        (options.runs == 0 ? !has_free_source || options.method == Method::full
                           : options.runs >= all_members) &&
        (options.method == Method::full ||
         options.method.value_or(Method::automatic) == Method::automatic);
    if (by_forecasts) { // The budget sets one run aside for a check, which is not needed.
        options.method = Method::automatic;
        options.runs = all_members + 1;
        options.iterations = 0;
    }
    options = with_defaults(std::move(options), 1);
    Search search(problem, options);
    search.budget.require_room(
        sizeof(double) *
            static_cast<double>(problem.state.n_elem * (12 * count + 5 * deviations.n_cols +
                                                        (prior.correlation > 0 ? 70 : 0))),
        fmt::format("choosing {} members", count));

    Choice choice(search, prior, deviations);
    std::unique_ptr<Linearisation> linear;
    if (by_forecasts) {
        choice.carry_by_forecasts(deviations);
    } else {
        linear = linearise(search);
        choice.carry_by(*linear);
    }
    return {search.norms.members_about_state(choice.offsets(count, target)), choice.spread(),
            finish_use(search, linear.get())};
}

} // namespace wingbeat
