// Method::automatic: the best method that the problem allows, for as long as forecasts bear it out.
#include "wingbeat/methods/arnoldi.hpp"
#include "wingbeat/methods/full.hpp"
#include "wingbeat/methods/local/local.hpp"

#include <fmt/core.h>

namespace wingbeat::internal {
namespace {

// A leak puts errors of about sqrt(leak) into the approximation; above this it swamps it.
constexpr double hopeless_leak = 0.5;

void because(Search& search, const std::string& reason) {
    search.result.explanation += reason + ", so ";
}

Proposal by_arnoldi_with_advice(Search& search, arma::mat start) {
    Proposal proposal = by_arnoldi_from(search, std::move(start));
    if (search.result.stop_reason != "full_space") {
        search.wants_records = true;
    }
    return proposal;
}

Proposal by_probing_or_arnoldi(Search& search) {
    const auto arnoldi = [&](const std::string& reason, const arma::mat& response = {}) {
        because(search, reason);
        arma::mat start = search.budget.start(search.budget.block);
        if (start.n_cols == 0 && !response.is_empty()) {
            start = search.norms.as_directions(response);
        }
        return by_arnoldi_with_advice(search, std::move(start));
    };
    if (search.problem.ranks.count > 1) {
        return arnoldi("the state is split over ranks");
    }
    if (!search.budget.has_room(LocalSurrogate::bytes(search))) {
        return arnoldi("local probing does not fit in memory");
    }
    auto local = std::make_unique<LocalSurrogate>(search);
    if (search.remaining() < local->least_budget() + 3) {
        return arnoldi("the budget is too small to probe this grid");
    }
    const double leak = local->measure_spread();
    std::string reason =
        fmt::format("{:.1f}% of a response spreads past the best affordable spacing", 100 * leak);
    if (leak > hopeless_leak && !search.norms.has_target()) {
        return arnoldi(reason);
    }
    const LocalSurrogate::Test test = local->test_fastest_point();
    reason +=
        fmt::format(" and probing predicts its fastest point within {:.0f}%", 100 * test.error);
    if (test.error > 0.6) {
        local.reset();
        return arnoldi(reason, test.response);
    }
    because(search, reason);
    return local->finish();
}

} // namespace

Proposal by_best_method(Search& search) {
    const bool whole = search.problem.ranks.count == 1;
    if (whole && search.remaining() >= search.norms.start_space().total) {
        const bool fits = search.budget.has_room(matrix_bytes(search.norms));
        because(search,
                fits ? "the budget covers every unknown" : "the full EIM does not fit in memory");
        return fits ? by_full_matrix(search) : by_arnoldi(search);
    }
    if (whole && search.problem.adjoint) {
        because(search, "there is an adjoint");
        return by_adjoint(search);
    }
    return by_probing_or_arnoldi(search);
}

Proposal by_learning(Search& search) { return by_arnoldi(search); }

} // namespace wingbeat::internal
