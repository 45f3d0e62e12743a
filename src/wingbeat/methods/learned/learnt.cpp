#include "wingbeat/methods/learned/learnt.hpp"

#include "wingbeat/search/combining.hpp"
#include "wingbeat/support/parallel.hpp"

#include <fmt/format.h>

namespace wingbeat::internal {
namespace {

using Move = arma::vec (Regridding::*)(const arma::vec&) const;

arma::mat regridded(const Regridding& regridding, Move move, arma::mat block) {
    if (regridding.is_identity() || block.n_cols == 0) {
        return block;
    }
    arma::mat moved = (regridding.*move)(block.unsafe_col(0));
    for (arma::uword column = 1; column < block.n_cols; ++column) {
        moved.insert_cols(column, (regridding.*move)(block.unsafe_col(column)));
    }
    return moved;
}

} // namespace

LearntLinearisation::LearntLinearisation(Search& search, std::shared_ptr<Recorder> recorder,
                                         Regridding further, Way taken, Dynamics learnt)
    : recorder_(std::move(recorder)), way(std::move(taken)), dynamics(std::move(learnt)),
      search_(search), further_(std::move(further)),
      into_transform_(search.problem,
                      search.norms.start().transforms() ? Model() : search.problem.norm.transform,
                      search.problem.norm.transform ? search.norms.state() : arma::vec()) {
    Store& store = recorder_->means().store;
    Records control = recorder_->latest();
    control.members.clear();
    control_ = control_planes(dynamics.layout, control.on(further_, store), store);
    const double leg = search.problem.window / static_cast<double>(control.legs());
    leg_ = (leg > 0 && way.leg > 0 ? leg / way.leg : 1) / static_cast<double>(way.stride);
    for (std::size_t legs = 2;
         legs <= control.legs() &&
         static_cast<double>(legs) * leg_ * dynamics.radius < recorder_->tuning.slow_step;
         ++legs) {
        together_ = control.legs() % legs == 0 ? legs : together_;
    }
    path_ = path_along(dynamics, control_, store, together_);
    use_dynamics();
}

void LearntLinearisation::use_dynamics() {
    propagator_.emplace(dynamics, path_, recorder_->tuning, leg_ * static_cast<double>(together_));
}

arma::mat LearntLinearisation::propagate(const Path& path, arma::mat block, bool transposed) const {
    const std::size_t threads = recorder_->means().threads;
    const std::size_t threads_each = std::clamp<std::size_t>(
        threads / std::max<arma::uword>(block.n_cols, 1), 1, block.n_rows / 30000 + 1);
    parallel_for(block.n_cols, threads, [&](std::size_t column) {
        if (const double size = arma::norm(block.unsafe_col(column), "inf"); size > 0) {
            arma::fmat planes = dynamics.layout.to_planes(
                arma::conv_to<arma::fmat>::from(block.unsafe_col(column) / size), transposed);
            const float unit = std::max(arma::norm(planes, "fro"), 1e-30F);
            planes = propagator_->propagate(path, planes / unit, transposed, threads_each);
            arma::vec values =
                size * unit *
                arma::conv_to<arma::vec>::from(dynamics.layout.from_planes(planes, transposed));
            // A wild fit is held far above any true growth, but where products stay finite.
            const double known = search_.best_trial().growth;
            const double most = 1e30 * size * (known > 0 ? known : 1);
            block.col(column) = arma::clamp(values.replace(arma::datum::nan, 0), -most, most);
        }
    });
    return block;
}

arma::mat LearntLinearisation::reduce(const arma::mat& directions) const {
    arma::mat block = into_transform_.times(search_.norms.start().unweigh(directions));
    return regridded(further_, &Regridding::down,
                     regridded(*recorder_->as_read, &Regridding::down, std::move(block)));
}

arma::mat LearntLinearisation::reduce_transposed(const arma::mat& block) const {
    return search_.norms.start().unweigh_transposed(into_transform_.transpose_times(
        regridded(*recorder_->as_read, &Regridding::down_transposed,
                  regridded(further_, &Regridding::down_transposed, block))));
}

arma::mat LearntLinearisation::evolve(const arma::mat& block) const {
    return search_.norms.in_target(search_.norms.end().weigh(
        regridded(*recorder_->as_read, &Regridding::up,
                  regridded(further_, &Regridding::up, propagate(path_, block, false)))));
}

arma::mat LearntLinearisation::evolve_transposed(const Path& path,
                                                 const arma::mat& responses) const {
    arma::mat block = search_.norms.end().weigh_transposed(search_.norms.in_target(responses));
    return propagate(
        path,
        regridded(further_, &Regridding::up_transposed,
                  regridded(*recorder_->as_read, &Regridding::up_transposed, std::move(block))),
        true);
}

std::optional<Factors> LearntLinearisation::factors() {
    if (!recorder_->is_frugal()) {
        return std::nullopt;
    }
    return Factors{[this](const arma::mat& block) { return reduce(block); },
                   [this](const arma::mat& block) { return reduce_transposed(block); },
                   [this](const arma::mat& block) { return evolve(block); },
                   [this](const arma::mat& block) { return evolve_transposed(path_, block); }};
}

arma::vec LearntLinearisation::gradient(const arma::vec& direction, const arma::vec& response) {
    Store& store = recorder_->means().store;
    Records forecast = recorder_->latest();
    Member& latest = forecast.members.front();
    latest.increments[0] = store.put(recorder_->start_along(direction, latest.unit));
    const Member member = forecast.on(further_, store).members.front();
    std::vector<Stored<float>> trajectory;
    trajectory.reserve(control_.size());
    for (std::size_t time = 0; time < control_.size(); ++time) {
        trajectory.push_back(store.put<float>(
            *control_[time]() + dynamics.layout.as_control_change(
                                    dynamics.layout.increment(member, time), member.unit)));
    }
    return reduce_transposed(
        evolve_transposed(path_along(dynamics, trajectory, store, together_), response));
}

/// Two proposals a round, since the fit often ranks near rivals wrongly. Lanczos takes more steps
/// where they are cheap: near-neutral dynamics need them.
RefinementPlan LearntLinearisation::plan() const {
    const std::size_t wanted = std::max(search_.options.count, search_.options.block);
    const std::size_t width = std::max<std::size_t>(
        2, wanted <= search_.remaining() / 3 ? wanted : std::min<std::size_t>(wanted, 4));
    const auto work = static_cast<double>(further_.size() * control_.size());
    const auto steps =
        static_cast<std::size_t>(std::clamp(8 * std::pow(2e6 / work, 0.3), 8.0, 32.0));
    return {.width =
                recorder_->is_frugal() ? 1 : std::min(width, search_.norms.start_space().total),
            .first = {.tolerance = 0.005, .max_restarts = 0, .steps = steps},
            .later = {.tolerance = 0.0025, .max_restarts = 0, .steps = steps / 4},
            .may_venture = true,
            .least_gain = 1e-3};
}

void LearntLinearisation::learn_from(const Records& records) {
    if (std::abs(leg_ * static_cast<double>(way.stride) - 1) > 1e-3 ||
        records.legs() < least_legs * way.stride) {
        return; // These records are not as far apart as those of the fit.
    }
    const Means means = recorder_->means();
    const Records used = records.on(further_, means.store).thinned(way.stride);
    const auto control =
        way.stride == 1 ? control_ : control_planes(dynamics.layout, used, means.store);
    learn_more(dynamics, control, used.members, recorder_->tuning, means);
    use_dynamics();
}

void LearntLinearisation::learn(const arma::mat& /*responses*/) {
    // Among noise, a forecast at the user's amplitude is mostly noise away from its peak.
    const bool is_exact =
        search_.result.prediction_error.value_or(1) < recorder_->tuning.small_error &&
        !search_.options.save_dynamics;
    if (responses_are_clean(search_) && !is_exact && recorder_->tuning.uses(Part::relearning)) {
        learn_from(recorder_->latest());
    }
    if (!delivers()) {
        tighten();
    }
}

bool LearntLinearisation::delivers() const {
    return search_.samples().best(1).values(0) >= recorder_->tuning.least_delivered * predicted_;
}

/// Takes the next cutoff of the filter, if there is one.
bool LearntLinearisation::tighten() {
    const Tuning& tuning = recorder_->tuning;
    const auto* next = std::ranges::upper_bound(tuning.cutoffs, dynamics.cutoff);
    if (next == tuning.cutoffs.end() || dynamics.spectrum.covariances.empty()) {
        return false;
    }
    dynamics.cutoff = *next;
    use_dynamics();
    return true;
}

bool LearntLinearisation::stands_by(double growth) {
    predicted_ = growth;
    // Random directions measure the Frobenius norm, which no singular value exceeds.
    const arma::vec& growths = recorder_->growths;
    const double most = 2.5 * std::sqrt(arma::dot(growths, growths) *
                                        static_cast<double>(search_.norms.start().size()) /
                                        static_cast<double>(growths.n_elem));
    return growths.is_empty() || growth <= std::max(most, 3 * search_.best_trial().growth) ||
           !tighten();
}

bool LearntLinearisation::misleads() const {
    const bool has_had_time =
        !dynamics.is_sound(recorder_->tuning) || 3 * search_.remaining() < search_.budget.forecasts;
    return has_had_time && search_.result.prediction_error.value_or(0) > 0.95 &&
           search_.samples().best(1).values(0) < 0.3 * predicted_;
}

void LearntLinearisation::report() {
    const double error = search_.result.prediction_error.value_or(0);
    const bool is_saved = recorder_->saved.has_value();
    if (is_saved && error > way.error + recorder_->tuning.stale_error) {
        search_.warn(fmt::format("the saved dynamics no longer predict: they missed a forecast by "
                                 "{:.0f}%, and by {:.0f}% when they were learnt. "
                                 "The growth may be far from the best. Learn them again if the "
                                 "model or the time between its records has changed",
                                 100 * error, 100 * way.error));
    } else if (error > recorder_->tuning.poor_error &&
               !(dynamics.is_sound(recorder_->tuning) && predicted_ > 0 && delivers())) {
        search_.warn(fmt::format("the learnt dynamics missed a new forecast by {:.0f}%, so the "
                                 "growth may be far from the best. {}",
                                 100 * error, advice));
    }
    if (search_.options.save_dynamics) {
        way.error = is_saved ? way.error : error;
        search_.result.dynamics = as_bytes(dynamics, way, search_.problem);
    }
}

} // namespace wingbeat::internal
