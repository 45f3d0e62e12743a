#include "wingbeat/methods/refinement.hpp"

namespace wingbeat::internal {
namespace {

constexpr double least_gain = 1e-6;
constexpr int max_idle_rounds = 3;
constexpr int max_doubts = 6;

/// The surrogate, made exact on the samples.
class Corrected : public Surrogate {
  public:
    Corrected(Surrogate& rough, const Samples& samples) : rough_(rough), samples_(samples) {}

    arma::mat apply(const arma::mat& directions) override {
        return rough_.apply(samples_.outside(directions)) + samples_.apply(directions);
    }
    arma::mat transpose(const arma::mat& responses) override {
        return samples_.outside(rough_.transpose(responses)) + samples_.transpose(responses);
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
        proposed_ = leading_vectors(corrected_, search_, std::move(proposed_), plan_.width, limits);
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
        best_ = search_.samples().best(search_.options.count);
        search_.note_growth(growth(), search_.forecasts.runs());
        surrogate_.learn(responses);
        return true;
    }

    [[nodiscard]] double growth() const { return best_.values.is_empty() ? 0 : best_.values(0); }
    [[nodiscard]] double total_growth() const { return arma::accu(best_.values); }
    [[nodiscard]] Proposal best_sampled() const { return {best_.vectors, best_.values}; }

    Proposal answer(bool stalled) {
        const std::size_t count = search_.options.count;
        const bool too_few = best_.values.n_elem < count || plan_.width < count;
        if (too_few || (plan_.may_venture && proposals_deliver_ && !stalled)) {
            arma::mat start = arma::join_rows(proposed_, best_.vectors);
            start.resize(start.n_rows, std::min<arma::uword>(count, start.n_cols));
            return {leading_vectors(corrected_, search_, std::move(start), count,
                                    count > plan_.width ? plan_.first : plan_.later)};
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
};

} // namespace

arma::mat leading_vectors(Surrogate& surrogate, const Search& search, arma::mat start,
                          std::size_t count, LanczosLimits limits) {
    const double known = search.best_trial().growth; // Keeps the squares in range.
    const double unit = known > 0 ? std::ldexp(1.0, -std::ilogb(known)) : 1;
    start.resize(start.n_rows, std::min<arma::uword>(start.n_cols, count));
    for (int doubts = 0;; ++doubts) {
        const BlockMap normal = [&](const arma::mat& block) {
            return arma::mat(unit * surrogate.transpose(unit * surrogate.apply(block)));
        };
        LanczosResult found = leading_eigenvectors(normal, start, count, limits);
        if (doubts == max_doubts || surrogate.stands_by(std::sqrt(found.largest) / unit)) {
            return std::move(found.vectors);
        }
    }
}

Proposal refine(Search& search, Surrogate& surrogate, const RefinementPlan& plan) {
    Refinement refinement(search, surrogate, plan);
    const double before = refinement.growth();
    refinement.propose_and_try(plan.first);
    if (search.remaining() > 0 && refinement.growth() < plan.least_first_gain * before) {
        return {};
    }
    refinement.try_out(search.budget.start(search.remaining() / 2));
    int idle = 0;
    while (search.remaining() > 0 && idle < max_idle_rounds) {
        const double total = refinement.total_growth();
        if (!refinement.propose_and_try(plan.later)) {
            break;
        }
        idle = refinement.total_growth() > (1 + least_gain) * total ? 0 : idle + 1;
    }
    const bool stalled = search.remaining() > 0;
    search.result.dimension = search.samples().size();
    search.result.stop_reason = stalled ? "stalled" : "budget";
    return climb_if_nonlinear(search, surrogate, refinement.answer(stalled));
}

Proposal climb_if_nonlinear(Search& /*search*/, Surrogate& /*surrogate*/, Proposal proposal) {
    return proposal;
}

} // namespace wingbeat::internal
