#include "wingbeat/search/refinement.hpp"

#include "wingbeat/search/climb.hpp"
#include "wingbeat/search/combining.hpp"

namespace wingbeat::internal {
namespace {

constexpr int max_idle_rounds = 3;
constexpr std::size_t long_climb = 14;

/// The linearisation, made exact on the samples.
class Corrected : public Linearisation {
  public:
    Corrected(Linearisation& rough, const Samples& samples) : rough_(rough), samples_(samples) {}

    arma::mat apply(const arma::mat& directions) override {
        return samples_.corrected(directions,
                                  [this](const arma::mat& rest) { return rough_.apply(rest); });
    }
    arma::mat transpose(const arma::mat& responses) override {
        arma::mat directions = rough_.transpose(responses);
        samples_.correct_transposed(responses, directions);
        return directions;
    }
    std::optional<Factors> factors() override {
        const std::optional<Factors> rough = rough_.factors();
        return rough ? std::optional(samples_.corrected(*rough)) : std::nullopt;
    }
    bool stands_by(double growth) override { return rough_.stands_by(growth); }

  private:
    Linearisation& rough_;
    const Samples& samples_;
};

class Refinement {
  public:
    Refinement(Search& search, Linearisation& linear, const RefinementPlan& plan)
        : search_(search), linear_(linear), corrected_(linear, search.samples()), plan_(plan),
          best_(search.samples().best(search.options.count)),
          proposed_(search.norms.start().size(), 0) {}

    /// Returns whether it ran a forecast.
    bool propose_and_try(std::size_t width, const LanczosLimits& limits) {
        proposed_ = leading_vectors(corrected_, search_, proposed_, width, limits);
        const double before = growth();
        const bool tried = try_out(proposed_);
        proposals_deliver_ =
            !tried || arma::norm(search_.samples().apply(proposed_.col(0))) >= before;
        if (!plan_.may_venture) {
            proposed_ = best_.vectors;
        }
        return tried;
    }

    bool try_out(const arma::mat& candidates) {
        arma::mat fresh = search_.samples().new_parts(candidates, search_.remaining());
        if (fresh.n_cols == 0) {
            return false;
        }
        const bool first = !search_.result.prediction_error;
        const arma::vec predicted = first ? linear_.apply(fresh.col(0)) : arma::mat(0, 1);
        const arma::mat responses = search_.sample(std::move(fresh));
        if (first) {
            search_.result.prediction_error = relative_error(predicted, responses.col(0));
        }
        tried_ = true;
        best_ = search_.samples().best(search_.options.count);
        search_.note_growth(growth(), search_.forecasts.runs());
        linear_.learn(responses);
        return true;
    }

    [[nodiscard]] double growth() const { return best_.values.is_empty() ? 0 : best_.values(0); }
    [[nodiscard]] double total_growth() const { return arma::accu(best_.values); }
    [[nodiscard]] Proposal best_sampled() const { return {best_.vectors, best_.values}; }

    bool other_sign_differs() {
        const arma::vec other = -best_.vectors.col(0);
        return is_nonlinear(search_, other, search_.samples().apply(other));
    }

    Proposal answer(bool stalled) {
        const std::size_t count = search_.options.count;
        const bool too_few =
            best_.values.n_elem < count || plan_.width < count || (!tried_ && !stalled);
        if (too_few || (plan_.may_venture && proposals_deliver_ && !stalled)) {
            const arma::mat start = arma::join_rows(proposed_, best_.vectors);

            return {leading_vectors(corrected_, search_, start, count,
                                    count > plan_.width || !tried_ ? plan_.first : plan_.later)};
        }
        return best_sampled();
    }

  private:
    Search& search_;
    Linearisation& linear_;
    Corrected corrected_;
    const RefinementPlan& plan_;
    SingularVectors best_;
    arma::mat proposed_;
    bool proposals_deliver_ = true;
    bool tried_ = false;
};

} // namespace

Proposal refine(Search& search, Linearisation& linear, const RefinementPlan& plan) {
    Refinement refinement(search, linear, plan);
    if (search.remaining() > 0) {
        refinement.propose_and_try(std::max(plan.width, plan.first_width), plan.first);
    }
    refinement.try_out(search.budget.start(search.remaining() / 2));
    const std::size_t runs = search.remaining();
    const std::size_t for_rivals = runs_for_rivals(search);
    bool tested = !may_climb(search);
    bool nonlinear = !tested && search.forecasts.nonlinear && linear.follows_forecasts();
    for (int idle = 0; search.remaining() > for_rivals && idle < max_idle_rounds && !nonlinear;) {
        if (plan.may_give_up && search.remaining() >= 4 + search.options.count &&
            linear.misleads()) {
            return {};
        }
        const double total = refinement.total_growth();
        if (!refinement.propose_and_try(plan.width, plan.later)) {
            break;
        }

        const double gain = refinement.total_growth() / total - 1;
        idle = gain > plan.least_gain ? 0 : idle + 1;
        // Combining forecasts takes the model for linear. Test that while a climb can still pay.
        if (!tested && search.remaining() >= long_climb &&
            (gain < 0.01 || 10 * search.remaining() < 7 * runs)) {
            nonlinear = refinement.other_sign_differs();
            tested = !nonlinear;
        }
    }
    if (for_rivals > 0) {
        try_rivals(search);
    }
    const bool stalled = search.remaining() > 0;
    search.result.dimension = search.samples().size();
    search.result.stop_reason = stalled ? "stalled" : "budget";
    if (nonlinear || (!tested && may_climb(search) && refinement.other_sign_differs())) {
        return climb(search, linear, plan.first);
    }
    return refinement.answer(stalled);
}

Proposal refine(Search& search, Linearisation& linear) {
    Proposal proposal = refine(search, linear, linear.plan());
    linear.report();
    return proposal;
}

} // namespace wingbeat::internal
