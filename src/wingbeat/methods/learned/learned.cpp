// Method::learned: runs members, chooses the terms, fits them, and hands over to the refinement.
#include "wingbeat/methods/learned/learned.hpp"

#include "wingbeat/methods/learned/surrogate.hpp"
#include "wingbeat/problem/lattice.hpp"
#include "wingbeat/support/parallel.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::internal {
namespace {

constexpr std::size_t least_legs = 3;
constexpr std::size_t least_members = 2;
constexpr std::size_t usual_members = 4;
constexpr std::size_t most_members = 24;
/// Above this size, a glance decides what otherwise takes two fits.
constexpr std::size_t dear_entries = 20000;
constexpr std::size_t most_channels = 1024;

// Shares of the squared change between records that the fit leaves unexplained.
constexpr double exact_fit = 2e-4;
constexpr double clean_fit = 0.05;
constexpr double poor_fit = 0.3;
constexpr double nothing_learnt = 0.6;

constexpr double overfitting = 1.15; ///< The error on a new member over that on the others.

class Learning {
  public:
    Learning(Search& search, Records& records, bool may_give_up)
        : search_(search), may_give_up_(may_give_up), records_(records),
          training_(search, records_),
          threads_(search.options.threads > 0 ? search.options.threads : available_threads()) {}

    Attempt run() {
        if (std::optional<std::string> obstacle = obstacle_to_learning()) {
            return {.why_not = std::move(*obstacle)};
        }
        search_.keep_samples(search_.remaining());
        training_.add(least_members);
        if (records_.legs() < least_legs) {
            return give_up(*obstacle_to_learning());
        }
        layout_.emplace(search_.problem, records_, training_.members);
        double error = glance();
        if (error > clean_fit && training_.responses_overlap() &&
            search_.remaining() > 2 * least_members && training_.rise_above_floor(least_members)) {
            layout_.emplace(search_.problem, records_, training_.members);
            error = glance();
        }
        if (error > nothing_learnt && may_give_up_) {
            warn_of_poor_fit(error);
            return give_up(fmt::format(
                "a fit to the records leaves {:.0f}% of their change unexplained", 100 * error));
        }
        Proposal proposal = fit_and_refine();
        if (proposal.directions.n_cols == 0) {
            search_.result.prediction_error.reset();
            return {.why_not = " proved misleading",
                    .response = search_.samples().apply(search_.samples().best(1).vectors)};
        }
        return {std::move(proposal)};
    }

  private:
    [[nodiscard]] std::optional<std::string> obstacle_to_learning() {
        const std::size_t legs = records_.legs();
        const bool has_records = legs >= least_legs;
        if (!may_give_up_ && has_records) {
            search_.budget.require_room(1.1 * records_.least_bytes(), "learning from the records");
        }
        std::string obstacle;
        if (legs < least_legs) {
            obstacle = fmt::format("learning takes at least {} records after the start, best 10 to "
                                   "20, but the model wrote {}",
                                   least_legs, legs);
        } else if (records_.spare_bytes() == 0) {
            obstacle = "learning from the records does not fit in memory";
        } else if (search_.remaining() < least_members) {
            obstacle = fmt::format("learning takes at least {} runs",
                                   search_.budget.overhead + least_members);
        } else if (Planes::channels_of(Lattice::completed(
                       search_.problem.grid, search_.problem.state.n_elem)) > most_channels) {
            obstacle =
                "learning takes variables that share a grid, but these have no long axis in common";
        } else {
            return std::nullopt;
        }
        require(may_give_up_, "{}", obstacle);
        return legs > 1 ? obstacle : "";
    }

    Attempt give_up(std::string why) {
        return {.why_not = std::move(why), .response = training_.first_response};
    }

    Selection select(std::size_t rows, bool glance) {
        return select_terms(*layout_, training_.members, rows, glance, records_.spare_bytes(),
                            search_.stream(5), threads_);
    }

    /// Returns the lesser error.
    double glance() {
        const std::size_t rows = layout_->planes.rows();
        glanced_ = select(1, true);
        shared_error_ = glanced_.error;
        own_error_ = rows > 1 && shared_error_ > clean_fit ? select(rows, true).error : HUGE_VAL;
        return std::min(shared_error_, own_error_);
    }

    /// Rows get coefficients of their own only if that is clearly better: shared ones are safer.
    Selection select() {
        const std::size_t rows = layout_->planes.rows();
        if (shared_error_ < exact_fit) {
            return glanced_;
        }
        if (own_error_ < 0.75 * shared_error_ && layout_->planes.entries() > dear_entries) {
            return select(rows, false);
        }
        Selection shared = select(1, false);
        if (rows == 1 || shared.error < 0.1 * clean_fit) {
            return shared;
        }
        Selection own = select(rows, false);
        return own.error < 0.8 * shared.error ? std::move(own) : std::move(shared);
    }

    void warn_of_poor_fit(double error) {
        search_.warn(fmt::format(
            "a fit to the records leaves {:.0f}% of their change unexplained: they are too far "
            "apart, or the dynamics are not local on this grid. Have the model write output more "
            "often, so that no wave crosses more than about one cell between records",
            100 * error));
    }

    /// Members take at most half of the budget, and are added while the fit suits those that it has
    /// seen clearly better than a new one.
    Proposal fit_and_refine() {
        const std::size_t runs = search_.remaining() + training_.members.size();
        std::size_t allowed = std::min(most_members, runs / 2);
        const auto add_up_to = [&](std::size_t count) {
            const std::size_t more = std::max(std::min(count, allowed), training_.members.size()) -
                                     training_.members.size();
            training_.add(more);
            return more;
        };
        add_up_to(usual_members);
        const Selection selection = select();
        if (may_give_up_ && selection.error > poor_fit / 2) { // Another method may need the runs.
            allowed = std::min(allowed, runs / 4);
        }
        auto fit = std::make_unique<Fit>(*layout_, selection, trapezoidal_rule,
                                         records_.spare_bytes(), threads_);
        for (std::size_t fresh = training_.members.size(); fresh > 0;) {
            fit->add(std::span(training_.members).last(fresh).first(fresh - 1));
            const bool overfitted = fit->tune_on(training_.members.back()) > overfitting;
            fresh = overfitted ? add_up_to(2 * training_.members.size()) : 0;
        }
        LearnedSurrogate surrogate(search_, records_, *layout_, std::move(fit), training_,
                                   threads_);

        Result& result = search_.result;
        result.method = Method::learned;
        result.explanation +=
            fmt::format("dynamics learnt from {} records of {} members{}", records_.legs(),
                        training_.members.size(),
                        training_.length == 1
                            ? ""
                            : fmt::format(" at {:.0f} times the amplitude", training_.length));
        training_.members.clear();
        Proposal proposal = refine(search_, surrogate, plan());
        if (selection.error > poor_fit && result.prediction_error.value_or(1) > 0.7) {
            warn_of_poor_fit(selection.error);
        } else if (result.prediction_error.value_or(0) > 0.8) {
            search_.warn(fmt::format(
                "the learnt dynamics missed a new forecast by {:.0f}%, so the growth may be far "
                "from the best. Have the model write output more often, or allow more runs",
                100 * *result.prediction_error));
        }
        return proposal;
    }

    /// Two proposals a round, since the surrogate often ranks near rivals wrongly.
    [[nodiscard]] RefinementPlan plan() const {
        const std::size_t wanted = std::max(search_.options.count, search_.options.block);
        const std::size_t width = std::max<std::size_t>(
            2, wanted <= search_.remaining() / 3 ? wanted : std::min<std::size_t>(wanted, 4));
        // Lanczos takes more steps where they are cheap: near-neutral dynamics need them.
        const auto work = static_cast<double>(search_.problem.state.n_elem * records_.legs());
        const auto steps =
            static_cast<std::size_t>(std::clamp(8 * std::pow(2e6 / work, 0.3), 8.0, 32.0));
        return {.width = std::min(width, search_.norms.start_space().total),
                .first = {.tolerance = 0.005, .max_restarts = 0, .steps = steps},
                .later = {.tolerance = 0.0025, .max_restarts = 0, .steps = steps / 4},
                .may_venture = true,
                .least_gain = 1e-3,
                .may_give_up = may_give_up_};
    }

    Search& search_;
    bool may_give_up_;
    Records& records_;
    Training training_;
    std::size_t threads_;
    std::optional<Layout> layout_;
    Selection glanced_;
    double shared_error_ = 1; ///< At a glance, with coefficients for all rows and for each.
    double own_error_ = 1;
};

} // namespace

Attempt try_learning(Search& search, Records& records) {
    return Learning(search, records, true).run();
}

Proposal by_learning(Search& search) {
    require(static_cast<bool>(search.problem.records),
            "the method learned needs a model that gives records");
    require(search.problem.ranks.count == 1,
            "the method learned cannot work on slices of the state; use block Arnoldi");
    Records records(search);
    return Learning(search, records, false).run().proposal;
}

} // namespace wingbeat::internal
