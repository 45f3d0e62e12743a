// Method::automatic for a use that needs a transpose: the best source that the problem allows.
#include "wingbeat/methods/full.hpp"
#include "wingbeat/methods/learned/learned.hpp"
#include "wingbeat/methods/local/local.hpp"
#include "wingbeat/methods/stand_in.hpp"

namespace wingbeat::internal {
namespace {

/// The last resort. Nothing is known of Y but the samples, which the use then adds.
class NoLinearisation : public Linearisation {
  public:
    explicit NoLinearisation(Search& search) : search_(search) {}

    arma::mat apply(const arma::mat& directions) override {
        return search_.samples().apply(directions);
    }
    arma::mat transpose(const arma::mat& responses) override {
        return search_.samples().transpose(responses);
    }
    [[nodiscard]] bool knows_only_samples() const override { return true; }

    void report() override {
        search_.warn("there is no transpose, so the answer rests on a few random forecasts and is "
                     "probably poor. Have the model write 10 to 20 times in the window, or allow "
                     "more runs");
    }

  private:
    Search& search_;
};

} // namespace

std::unique_ptr<Linearisation> from_best_method(Search& search) {
    const Problem& problem = search.problem;
    if (asks_for_dynamics(search.options)) {
        return from_learning(search);
    }
    if (!problem.adjoint && !has_exact_stand_in(problem) &&
        search.remaining() >= search.norms.start().size() &&
        search.budget.has_room(matrix_bytes(search.norms))) {
        return from_full_matrix(search);
    }
    if (problem.adjoint) {
        return from_adjoint(search);
    }
    if (!problem.stand_ins.empty()) {
        return from_stand_in(search);
    }
    if (problem.records && search.forecasts.runs() == 0) {
        if (Attempt attempt = try_learning(search, std::make_shared<Recorder>(search, Tuning()));
            attempt.linear) {
            return std::move(attempt.linear);
        }
    }
    if (search.budget.has_room(LocalProbing::bytes(search))) {
        auto local = std::make_unique<LocalProbing>(search);
        if (search.remaining() >= local->least_budget() && local->measure_spread() < 0.3) {
            local->probe();
            return local;
        }
    }
    search.begin();
    search.keep_samples(search.remaining());
    search.result.headline = "random forecasts";
    search.result.explanation += "no source of a transpose is at hand, so random forecasts";
    return std::make_unique<NoLinearisation>(search);
}

} // namespace wingbeat::internal
