// Method::automatic: the best method that the problem allows, for as long as forecasts bear it out.
#include "wingbeat/methods/arnoldi.hpp"
#include "wingbeat/methods/full.hpp"
#include "wingbeat/methods/learned/learned.hpp"
#include "wingbeat/methods/local/local.hpp"
#include "wingbeat/methods/stand_in.hpp"
#include "wingbeat/search/climb.hpp"
#include "wingbeat/search/combining.hpp"
#include "wingbeat/search/refinement.hpp"

#include <fmt/format.h>

namespace wingbeat::internal {
namespace {

constexpr double hopeless_leak = 0.6;
constexpr double harmless_error = 0.03;
constexpr double leak_without_locality = 0.9;
constexpr std::size_t stall_runs = 8;
/// Of the log growth, in those runs. At 0.02, waves on a plateau lost a tenth of theirs.
constexpr double stall_gain = 0.005;

void because(Search& search, const std::string& reason) {
    search.result.explanation += reason + ", so ";
}

/// Probing pays if its fastest point outgrows a typical one by more than its errors could fake.
/// The limit comes from trials on waves, advection, diffusion and spectral models.
bool probing_pays(const LocalProbing::Test& test, double leak) {
    if (test.promised > 2 && test.contrast > 0.2 && leak < 0.4) {
        return true; // The growth is there, if perhaps at a neighbour of that point.
    }
    return test.error < harmless_error ||
           test.error * test.error < (0.6 + test.error) * std::log(test.contrast);
}

/// Whether block Arnoldi has stopped gaining while half of the budget is left. Probing then has
/// nothing to lose, however doubtful it looked, as on a flow whose responses have long tails.
class Stall {
  public:
    explicit Stall(Search& search) : search_(search) {}

    bool operator()() {
        const std::size_t runs = search_.forecasts.runs();
        if (2 * search_.remaining() < search_.budget.forecasts || runs < runs_ + stall_runs) {
            return false;
        }
        runs_ = runs;
        const double now = std::log(search_.samples().best(1).values(0));
        const double gain = now - std::exchange(log_growth_, now);
        return now > 0 && gain < stall_gain * now;
    }

  private:
    Search& search_;
    std::size_t runs_ = 0;
    double log_growth_ = 0;
};

/// Forecasts decide, up to three of them. Block Arnoldi keeps them if it takes over, and starts
/// from `response` if there is one.
Proposal by_probing_or_arnoldi(Search& search, const arma::mat& response,
                               const std::string& advice) {
    std::unique_ptr<LocalProbing> local;
    bool may_return = false; // To probing.
    const auto arnoldi = [&](const std::string& reason) {
        local.reset();
        because(search, reason);
        arma::mat start = search.budget.start(search.budget.block);
        if (start.n_cols == 0 && response.n_elem > 0) {
            start = search.norms.as_directions(response);
        }
        Proposal proposal = by_arnoldi_from(search, std::move(start),
                                            may_return ? Stall(search) : std::function<bool()>());
        if (proposal.directions.n_cols == 0) {
            because(search, "block Arnoldi, which stalled");
            return by_local_probing(search);
        }
        if (search.result.stop_reason != "full_space") {
            proposal.doubt = "this growth is probably far from the best, which block Arnoldi "
                             "cannot reach. " +
                             (advice.empty() ? "Records would help: have the model write 10 to 20 "
                                               "times in the window"
                                             : advice);
        }
        return proposal;
    };
    const auto probing = [&](const std::string& reason) {
        because(search, reason);
        return local->finish();
    };
    if (search.problem.ranks.count > 1) {
        return arnoldi("the state is split over ranks");
    }
    if (!search.budget.has_room(LocalProbing::bytes(search))) {
        return arnoldi("local probing does not fit in memory");
    }
    local = std::make_unique<LocalProbing>(search);
    if (search.remaining() < local->least_budget() + 2) {
        return arnoldi("the budget is too small to probe this grid");
    }
    const double leak = local->measure_spread();
    may_return = leak < leak_without_locality && 2 * local->least_budget() < search.remaining();
    std::string reason =
        fmt::format("{:.1f}% of a response spreads past the best affordable spacing", 100 * leak);
    const bool has_target = search.norms.has_target(); // Which Arnoldi cannot serve.
    if (leak > hopeless_leak && !has_target) {
        return arnoldi(reason);
    }
    if (search.forecasts.nonlinear && local->prepares_to_climb()) {
        return probing("the response is nonlinear");
    }
    const LocalProbing::Test test = local->test_fastest_point();
    if (test.contrast > 1.05 && leak < harmless_error && test.error > harmless_error / 3 &&
        local->prepares_to_climb()) {
        return probing("the response is nonlinear");
    }
    reason += fmt::format(", and probing misses its fastest point by {:.0f}%", 100 * test.error);
    return probing_pays(test, leak) || (has_target && test.error < 0.9) ? probing(reason)
                                                                        : arnoldi(reason);
}

/// The full EIM would leave a climb too few runs, which a cheaper linearisation would not.
bool has_room_to_climb(const Search& search) {
    const std::size_t unknowns = search.norms.start_space().total;
    return may_climb(search) && unknowns >= 24 && search.remaining() >= unknowns + 4;
}

bool responds_nonlinearly(Search& search) {
    const arma::vec direction =
        arma::normalise(search.norms.start_space().gaussian(1, search.stream(6)));
    return is_nonlinear(search, -direction, -search.forecast(direction), 0.05);
}

} // namespace

Proposal by_best_method(Search& search) { return by_best_method(search, {}); }

Proposal by_best_method(Search& search, const Tuning& tuning) {
    if (asks_for_dynamics(search.options)) {
        return by_learning(search);
    }
    if (search.problem.ranks.count > 1) {
        return by_probing_or_arnoldi(search, {}, "");
    }
    if (has_exact_stand_in(search.problem)) {
        return by_stand_in(search);
    }
    std::shared_ptr<Recorder> recorder;
    const bool covered = search.remaining() >= search.norms.start_space().total;
    if (search.problem.records && !search.problem.adjoint &&
        (!covered || has_room_to_climb(search))) {
        recorder = std::make_shared<Recorder>(search, tuning);
    }
    if (covered && !(has_room_to_climb(search) && responds_nonlinearly(search))) {
        recorder.reset();
        const bool fits = search.budget.has_room(matrix_bytes(search.norms));
        because(search,
                fits ? "the budget covers every unknown" : "the full EIM does not fit in memory");
        return fits ? by_full_matrix(search) : by_arnoldi(search);
    }
    if (search.problem.adjoint) {
        because(search, "there is an adjoint");
        return by_adjoint(search);
    }
    if (!search.problem.stand_ins.empty()) {
        if (Proposal proposal = try_stand_in(search); proposal.directions.n_cols > 0) {
            return proposal;
        }
    }
    const std::string before = search.result.explanation;
    Attempt attempt = recorder ? try_learning(search, recorder) : Attempt();
    recorder.reset();
    if (attempt.linear) {
        RefinementPlan plan = attempt.linear->plan();
        plan.may_give_up = true;
        if (Proposal proposal = refine(search, *attempt.linear, plan);
            proposal.directions.n_cols > 0) {
            attempt.linear->report();
            return proposal;
        }
        attempt = {.why_not = "true forecasts did not bear the learnt dynamics out",
                   .advice = attempt.advice};
        search.result.prediction_error.reset();
    }
    const arma::mat response = search.has_samples() && !attempt.why_not.empty()
                                   ? search.samples().apply(search.samples().best(1).vectors)
                                   : arma::mat();
    search.result.explanation = before + (attempt.why_not.empty() ? "" : attempt.why_not + "; ");
    return by_probing_or_arnoldi(search, response, attempt.advice);
}

} // namespace wingbeat::internal
