#include "wingbeat/search/refinement.hpp"

#include "wingbeat/search/climb.hpp"

namespace wingbeat::internal {
namespace {

constexpr int max_idle_rounds = 3;
constexpr std::size_t long_climb = 14;
constexpr int max_doubts = 6;

/// The surrogate, made exact on the samples.
class Corrected : public Surrogate {
  public:
    Corrected(Surrogate& rough, const Samples& samples) : rough_(rough), samples_(samples) {}

    arma::mat apply(const arma::mat& directions) override {
        return samples_.corrected(directions,
                                  [this](const arma::mat& rest) { return rough_.apply(rest); });
    }
    arma::mat transpose(const arma::mat& responses) override {
        arma::mat directions = rough_.transpose(responses);
        samples_.correct_transposed(responses, directions);
        return directions;
    }
    bool stands_by(double growth) override { return rough_.stands_by(growth); }

  private:
    Surrogate& rough_;
    const Samples& samples_;
};

class Refinement {
  public:
    Refinement(Search& search, Surrogate& surrogate, const RefinementPlan& plan)
        : search_(search), surrogate_(surrogate), corrected_(surrogate, search.samples()),
          plan_(plan), best_(search.samples().best(search.options.count)),
          proposed_(search.norms.start().size(), 0) {}

    /// Returns whether it ran a forecast.
    bool propose_and_try(const LanczosLimits& limits) {
        if (limits.steps == 2) { // What two steps add to a sampled start is known after the first.
            proposed_ = search_.samples().best(plan_.width).vectors;
            proposals_deliver_ = false;
            return try_out(
                corrected_.transpose(arma::normalise(search_.samples().apply(proposed_))));
        }
        proposed_ = leading_vectors(corrected_, search_, proposed_, plan_.width, limits);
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
        const arma::mat fresh = search_.samples().new_parts(candidates, search_.remaining());
        if (fresh.n_cols == 0) {
            return false;
        }
        const arma::mat responses = search_.sample(fresh);
        if (!search_.result.prediction_error) {
            const arma::vec predicted = surrogate_.apply(fresh.col(0));
            const double scale = std::max(arma::norm(responses.col(0)), arma::norm(predicted));
            search_.result.prediction_error =
                scale > 0 ? arma::norm(responses.col(0) - predicted) / scale : 0;
        }
        tried_ = true;
        best_ = search_.samples().best(search_.options.count);
        search_.note_growth(growth(), search_.forecasts.runs());
        surrogate_.learn(responses);
        return true;
    }

    [[nodiscard]] double growth() const { return best_.values.is_empty() ? 0 : best_.values(0); }
    [[nodiscard]] double total_growth() const { return arma::accu(best_.values); }
    [[nodiscard]] Proposal best_sampled() const { return {best_.vectors, best_.values}; }

    bool other_sign_differs() {
        const arma::vec other = -best_.vectors.col(0);
        return is_nonlinear(search_, other, search_.samples().apply(other));
    }

    /// Under a floor, combining forecasts ranks near rivals only roughly, and signs not at all.
    void try_rivals() {
        const arma::mat two = search_.samples().best(2).vectors;
        const arma::vec both = arma::normalise(arma::sum(two, 1));
        arma::mat rivals = arma::join_rows(arma::join_rows(-two, two.tail_cols(1)), both, -both);
        rivals.resize(rivals.n_rows, std::min<arma::uword>(rivals.n_cols, search_.remaining()));
        if (rivals.n_cols > 0) {
            search_.forecast(std::move(rivals));
        }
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
    Surrogate& surrogate_;
    Corrected corrected_;
    const RefinementPlan& plan_;
    SingularVectors best_;
    arma::mat proposed_;
    bool proposals_deliver_ = true;
    bool tried_ = false;
};

} // namespace

arma::mat leading_vectors(Surrogate& surrogate, const Search& search, const arma::mat& start,
                          std::size_t count, LanczosLimits limits) {
    const double known = search.best_trial().growth; // Keeps the squares in range.
    const double unit = known > 0 ? std::ldexp(1.0, -std::ilogb(known)) : 1;
    for (int doubts = 0;; ++doubts) {
        const BlockMap normal = [&](const arma::mat& block) {
            arma::mat image = surrogate.apply(block);
            image *= unit;
            image = surrogate.transpose(image);
            image *= unit;
            return image;
        };
        LanczosResult found = leading_eigenvectors(normal, start, count, limits);
        if (doubts == max_doubts || surrogate.stands_by(std::sqrt(found.largest) / unit)) {
            return std::move(found.vectors);
        }
    }
}

Proposal refine(Search& search, Surrogate& surrogate, const RefinementPlan& plan) {
    Refinement refinement(search, surrogate, plan);
    if (search.remaining() > 0) {
        refinement.propose_and_try(plan.first);
    }
    refinement.try_out(search.budget.start(search.remaining() / 2));
    const std::size_t runs = search.remaining();
    const std::size_t for_rivals = search.result.floor ? std::min<std::size_t>(5, runs / 3) : 0;
    bool linear = !may_climb(search);
    bool nonlinear = !linear && search.is_nonlinear && surrogate.follows_forecasts();
    for (int idle = 0; search.remaining() > for_rivals && idle < max_idle_rounds && !nonlinear;) {
        if (plan.may_give_up && search.remaining() >= 4 + search.options.count &&
            surrogate.misleads()) {
            return {};
        }
        const double total = refinement.total_growth();
        if (!refinement.propose_and_try(plan.later)) {
            break;
        }

        const double gain = refinement.total_growth() / total - 1;
        idle = gain > plan.least_gain ? 0 : idle + 1;
        // Combining forecasts takes the model for linear. Test that while a climb can still pay.
        if (!linear && search.remaining() >= long_climb &&
            (gain < 0.01 || 10 * search.remaining() < 7 * runs)) {
            nonlinear = refinement.other_sign_differs();
            linear = !nonlinear;
        }
    }
    if (for_rivals > 0) {
        refinement.try_rivals();
    }
    const bool stalled = search.remaining() > 0;
    search.result.dimension = search.samples().size();
    search.result.stop_reason = stalled ? "stalled" : "budget";
    if (nonlinear || (!linear && may_climb(search) && refinement.other_sign_differs())) {
        return climb(search, surrogate, plan.first);
    }
    return refinement.answer(stalled);
}

} // namespace wingbeat::internal
