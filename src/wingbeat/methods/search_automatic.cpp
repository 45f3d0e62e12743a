#include "wingbeat/methods/local/local_search.hpp"

#include <fmt/core.h>

namespace wingbeat::internal {
namespace {

// A leak puts errors of about sqrt(leak) into the approximation. Below the first limit they are
// harmless, and above the second they swamp it. In between, probing pays only if some points
// outgrow the others by enough against those errors. A large leak also fakes such a contrast, so
// it has to show more. The limits come from trials on waves, advection and diffusion.
constexpr double harmless_leak = 1e-3;
constexpr double hopeless_leak = 0.15;

double least_contrast(double leak) { return (leak < 0.03 ? 0.5 : 2) * std::sqrt(leak); }

} // namespace

SingularVectors search_automatic(Search& search) {
    const auto because = [&](const std::string& reason) {
        search.result.explanation = reason + ", so ";
    };
    if (search.evolve.space().ranks.count > 1) {
        because("the state is split over ranks");
        return search_arnoldi(search);
    }
    if (search.budget >= search.evolve.space().total) {
        const bool fits = search.has_room(search.evolve.matrix_bytes());
        because(fits ? "the budget covers every unknown" : "the full EIM does not fit in memory");
        return fits ? search_full(search) : search_arnoldi(search);
    }
    if (!search.has_room(LocalSearch::bytes(search))) {
        because("local probing does not fit in memory");
        return search_arnoldi(search);
    }
    LocalSearch local(search);
    if (search.budget < 2 * local.least_budget()) {
        because("the budget is too small to probe this grid");
        return search_arnoldi(search);
    }

    const double leak = local.measure_spread();
    std::string reason = fmt::format("{:.2g}% of a response spreads past the best affordable "
                                     "spacing",
                                     100 * leak);
    bool probe = leak <= harmless_leak;
    if (!probe && leak < hopeless_leak) {
        const double contrast = local.measure_contrast();
        probe = contrast > least_contrast(leak);
        reason += fmt::format(" and the fastest point grows {:.2f} times as much as a typical one",
                              std::exp(contrast));
    }
    because(reason);
    return probe ? local.finish() : search_arnoldi(search, local.samples());
}

} // namespace wingbeat::internal
