// Method::learned: runs members, and tries grids to learn on until true forecasts bear a fit out.
#include "wingbeat/methods/learned/learned.hpp"

#include "wingbeat/methods/learned/learnt.hpp"
#include "wingbeat/search/refinement.hpp"
#include "wingbeat/support/require.hpp"

#include <fmt/ranges.h>

namespace wingbeat::internal {
namespace {

constexpr std::size_t most_channels = 1024;

/// The mean cosine between a member's increments at the two ends of a leg, late in the window.
double coherence_on(const Regridding& coarser, const Records& records) {
    const arma::vec scales = arma::sqrt(coarser.weights(records.weights));
    const auto at = [&](std::size_t time) {
        const arma::vec values =
            coarser.down(arma::conv_to<arma::vec>::from(*records.members[0].increments[time]()));
        return scales.is_empty() ? values : arma::vec(values % scales);
    };
    const std::size_t middle = records.legs() / 2;
    return (arma::norm_dot(at(middle), at(middle + 1)) +
            arma::norm_dot(at(records.legs() - 1), at(records.legs()))) /
           2;
}

/// Whether neighbouring values change alike, as those of a field do.
bool looks_like_fields(const Records& records) {
    arma::vec change = *records.control.back()() - *records.control[1]();
    if (change.is_zero()) {
        change = arma::conv_to<arma::vec>::from(*records.members[0].increments.back()());
    }
    return arma::norm_dot(change.head(change.n_elem - 1), change.tail(change.n_elem - 1)) > 0.3;
}

class Learning {
  public:
    Learning(Search& search, std::shared_ptr<Recorder> recorder, bool may_give_up)
        : search_(search), recorder_(std::move(recorder)), records_(recorder_->records),
          tuning_(recorder_->tuning), may_give_up_(may_give_up) {}

    Attempt run() {
        if (std::string why = obstacle(); !why.empty()) {
            return {.why_not = recorder_->legs() > 1 ? std::move(why) : ""};
        }
        search_.keep_samples(search_.remaining(),
                             recorder_->is_frugal() ? search_.budget.scratch_directory() : "");
        if (recorder_->saved) {
            return finish(from_saved(), "saved dynamics");
        }
        allowed_ = std::min(tuning_.most_members, search_.remaining() / 2);
        recorder_->add_members(least_members);
        if (recorder_->legs() < least_legs) { // The first record has proved to be the start.
            return {.why_not = obstacle()};
        }
        records_.grid = with_rings_closed(records_, tuning_);
        if (recorder_->overlap > 0.02 && search_.remaining() > 2 * least_members &&
            unexplained(records_) > tuning_.small_error) {
            recorder_->rise_above_noise();
        }
        for (const Way& way : ways()) {
            if (try_way(way) || search_.remaining() < 6) {
                break;
            }
        }
        if (!best_ || misleads_) {
            best_.reset();
            return {.why_not = "no fit to the records predicts a forecast",
                    .advice = advice_for({})};
        }
        search_.result.prediction_error = best_error_;
        if (best_->dynamics.error > tuning_.good_error) {
            best_->advice = advice_for(best_->way);
        }
        const std::size_t members = std::exchange(records_.members, {}).size();
        return finish(
            std::move(best_),
            fmt::format("dynamics learnt from {} records of {} members{}", records_.legs(), members,
                        recorder_->length == 1
                            ? ""
                            : fmt::format(" at {:.0f} times the amplitude", recorder_->length)));
    }

  private:
    /// Empty if there is none. It throws unless another method can take over.
    [[nodiscard]] std::string obstacle() const {
        std::string why;
        if (recorder_->legs() < least_legs) {
            why = fmt::format("learning takes at least {} records after the start, best 10 to 20, "
                              "but the model wrote {}",
                              least_legs, recorder_->legs());
        } else if (!recorder_->has_room()) {
            if (!may_give_up_) {
                search_.budget.require_room(1.1 * recorder_->least_bytes(),
                                            "learning from the records");
            }
            why = "learning from the records does not fit in memory";
        } else if (!recorder_->saved && search_.remaining() < least_members) {
            why = fmt::format("learning takes at least {} runs",
                              search_.budget.overhead + least_members);
        } else if (count_channels(records_.grid) > most_channels) {
            why =
                "learning takes variables that share a grid, but these have no long axis in common";
        }
        require(may_give_up_ || why.empty(), "{}", why);
        return why;
    }

    Attempt finish(std::unique_ptr<LearntLinearisation> linear, const std::string& what) {
        std::vector<std::string> lengths;
        for (const std::size_t axis : linear->dynamics.layout.planes.long_axes()) {
            lengths.push_back(std::to_string(linear->dynamics.layout.planes.axes.at(axis).length));
        }
        const bool own_grid = recorder_->as_read->is_identity() && linear->way.further == 1;
        search_.result.method = Method::learned;
        search_.result.explanation +=
            what +
            (own_grid ? "" : fmt::format(", on a grid of {} points", fmt::join(lengths, " x "))) +
            (linear->way.stride > 1 ? ", with every second record" : "");
        std::string advice = linear->advice;
        return {std::move(linear), "", std::move(advice)};
    }

    /// To go on learning, it runs members of today too, if there are runs to spare.
    std::unique_ptr<LearntLinearisation> from_saved() {
        const Way& way = recorder_->saved->way;
        for (std::size_t axis = 0;
             axis < std::min<std::size_t>(records_.grid.axes.size(), way.periodic.n_elem); ++axis) {
            records_.grid.axes[axis].periodic = way.periodic[axis] > 0;
        }
        Regridding further = records_.coarser(way.further, tuning_.shortest_axis);
        Dynamics dynamics = recorder_->saved->dynamics_on(further.grid, tuning_);
        auto linear = std::make_unique<LearntLinearisation>(search_, recorder_, std::move(further),
                                                            way, std::move(dynamics));
        if (search_.options.save_dynamics && search_.remaining() >= 3 * least_members) {
            recorder_->add_members(least_members, way.further);
            linear->learn_from(records_);
        }
        return linear;
    }

    /// The most promising first: the finest grid on which one record's increment resembles the
    /// next, or a coarser one if that loses nothing.
    [[nodiscard]] std::vector<Way> ways() const {
        std::vector<double> factors{1};
        std::size_t first = 0;
        bool coherent = coherence_on(records_.coarser(1, 0), records_) > tuning_.least_coherence;
        const arma::vec last = arma::conv_to<arma::vec>::from(
            *records_.members[0].increments[(records_.legs() + 1) / 2]());
        while (search_.options.coarsen == 0 && tuning_.uses(Part::coarsening) &&
               factors.size() < first + 2 + (coherent ? 0 : 3)) {
            const Regridding coarser = records_.coarser(2 * factors.back(), tuning_.shortest_axis);
            if (coarser.factor < 1.4 * factors.back()) {
                break;
            }
            factors.push_back(2 * factors.back());
            if (coherent ? coarser.size() > tuning_.large_state / 50 &&
                               coarser.lost_share(last, records_.weights) < tuning_.smooth_loss
                         : coherence_on(coarser, records_) > tuning_.least_coherence) {
                first = factors.size() - 1;
                coherent = true;
            }
        }
        Way way{.as_read = recorder_->wanted_factor,
                .further = factors[first],
                .repeats_start = recorder_->repeats_start,
                .periodic = arma::vec(records_.grid.axes.size()),
                .leg = search_.problem.window / static_cast<double>(records_.legs())};
        std::ranges::transform(records_.grid.axes, way.periodic.begin(), &Grid::Axis::periodic);
        std::vector<Way> all{way};
        for (const std::size_t other : {first - 1, first + 1}) {
            if (other < factors.size()) {
                all.emplace_back(way).further = factors[other];
            }
        }
        if (records_.legs() >= 2 * least_legs) {
            all.emplace_back(way).stride = 2;
        }
        return all;
    }

    [[nodiscard]] double unexplained(const Records& records) const {
        return choose_terms(records, tuning_.hasty(), recorder_->means()).unexplained;
    }

    /// Members that are rough on this grid are left out if there are enough others, since their
    /// small scales would be noise in the fit.
    [[nodiscard]] Records records_for(const Way& way, const Regridding& further) const {
        Records used = records_;
        const auto rough = [&](const Member& member) { return member.drawn_on < way.further; };
        if (used.members.size() >= least_members + std::ranges::count_if(used.members, rough)) {
            std::erase_if(used.members, rough);
        }
        return used.on(further, recorder_->means().store).thinned(way.stride);
    }

    /// Returns whether it ran any.
    bool add_members(std::size_t count, const Way& way) {
        count = std::min(
            {count, allowed_ - std::min(allowed_, records_.members.size()), search_.remaining()});
        recorder_->add_members(count, way.further);
        return count > 0;
    }

    /// Returns whether true forecasts bear the fit out, so that no other need be tried.
    bool try_way(const Way& way) {
        const Means means = recorder_->means();
        Regridding further = records_.coarser(way.further, tuning_.shortest_axis);
        const double left = may_give_up_ || best_ ? unexplained(records_for(way, further)) : 0;
        // If the likeliest way has shown nothing, another has to be convincing.
        if (left > (std::exchange(tried_, true) && !best_ ? tuning_.good_error / 2
                                                          : tuning_.nothing_learnt)) {
            return false;
        }
        if (!best_) {
            add_members(tuning_.usual_members - least_members + (way.further > 1 ? 1 : 0), way);
        } else if (way.further > records_.members.back().drawn_on && left < tuning_.good_error) {
            add_members(least_members, way);
        }
        Records used = records_for(way, further);
        Dynamics dynamics = fitted(choose_terms(used, tuning_, means), used, tuning_, means);
        // Members are added while a new one is fitted clearly worse than the old ones.
        while (!best_ && !is_doubtful(dynamics) && dynamics.overfitting > tuning_.overfitting &&
               dynamics.error > tuning_.small_error && add_members(used.members.size(), way)) {
            used = records_for(way, further);
            dynamics = fitted(std::move(dynamics), used, tuning_, means);
        }
        const bool predicts = dynamics.error < tuning_.good_error || dynamics.is_sound(tuning_);
        auto linear = std::make_unique<LearntLinearisation>(search_, recorder_, std::move(further),
                                                            way, std::move(dynamics));
        if (!best_ && (predicts || search_.remaining() < 6)) {
            best_ = std::move(linear);
            return true;
        }
        return judge(std::move(linear));
    }

    /// Then another method may need the runs.
    [[nodiscard]] bool is_doubtful(const Dynamics& dynamics) const {
        return may_give_up_ && dynamics.unexplained > tuning_.good_error;
    }

    /// Runs its first proposal, and keeps the fit whose proposal has grown most.
    bool judge(std::unique_ptr<LearntLinearisation> linear) {
        const arma::vec proposal = leading_vectors(
            *linear, search_, arma::mat(search_.norms.start().size(), 0), 1, linear->plan().first);
        const arma::vec predicted = linear->apply(proposal);
        const arma::vec response = search_.sample(proposal);
        const double growth = arma::norm(response);
        const double error = relative_error(predicted, response);
        const double cosine = arma::norm_dot(response, predicted);
        if (!best_ || growth > best_growth_) {
            misleads_ = may_give_up_ && !(error < tuning_.poor_error) &&
                        !(growth > 2 * recorder_->growths.max());
            linear->learn(response);
            std::tie(best_, best_growth_, best_error_) =
                std::tuple(std::move(linear), growth, error);
        }
        // A response of the right shape and of most of the promised log growth will do as well.
        return error < tuning_.good_error ||
               (cosine > 1 - tuning_.good_error &&
                growth > std::pow(arma::norm(predicted), tuning_.least_delivered));
    }

    /// More records are asked for only if fewer are clearly worse.
    [[nodiscard]] std::string advice_for(Way way) const {
        const Regridding further = records_.coarser(way.further, tuning_.shortest_axis);
        bool hurts = way.stride == 1;
        if (hurts && records_.legs() >= 2 * least_legs) {
            const double with_all = unexplained(records_for(way, further));
            way.stride = 2;
            hurts = with_all < tuning_.clear_gain * unexplained(records_for(way, further));
        }
        if (!looks_like_fields(records_) && !(hurts && best_)) {
            return "The state does not look like fields on a grid. If it holds spectral "
                   "coefficients, give grid-point fields; if it lies on a mesh, give the positions";
        }
        const Problem& problem = search_.problem;
        if (!hurts) {
            return "Half of the records are fitted as well as all, so more may not help. An "
                   "adjoint would";
        }
        return problem.window > 0
                   ? fmt::format("Have the model write its output every {:.3g}{}{}",
                                 problem.window / static_cast<double>(2 * records_.legs()),
                                 problem.time_unit.empty() ? "" : " ", problem.time_unit)
                   : "Have the model write its output twice as often";
    }

    Search& search_;
    std::shared_ptr<Recorder> recorder_;
    Records& records_;
    const Tuning& tuning_;
    bool may_give_up_;
    std::size_t allowed_ = 0; ///< Members take at most half of the budget.
    std::unique_ptr<LearntLinearisation> best_;
    bool tried_ = false;
    double best_growth_ = 0;
    bool misleads_ = false; ///< Its proposal missed, and did little better than chance.
    std::optional<double> best_error_;
};

} // namespace

Attempt try_learning(Search& search, const std::shared_ptr<Recorder>& recorder) {
    return Learning(search, recorder, true).run();
}

std::unique_ptr<Linearisation> from_learning(Search& search) {
    require(static_cast<bool>(search.problem.records),
            "the method learned needs a model that gives records");
    require(search.problem.ranks.count == 1,
            "the method learned cannot work on slices of the state; use block Arnoldi");
    return Learning(search, std::make_shared<Recorder>(search, Tuning()), false).run().linear;
}

Proposal by_learning(Search& search) { return refine(search, *from_learning(search)); }

} // namespace wingbeat::internal
