#include "wingbeat/problem/switches.hpp"

#include <fmt/format.h>

namespace wingbeat::internal {
namespace {

constexpr std::size_t watched_blocks = 12;
constexpr std::size_t least_runs_to_aim = 6;
constexpr double few_values = 100; ///< And that many times fewer than at the start.

/// The number of equal values that would have the same sums of squares and of fourth powers.
double values_held(const arma::vec& vector) {
    const double length = arma::norm(vector);
    return length > 0 ? 1 / arma::accu(arma::square(arma::square(vector / length))) : 0;
}

} // namespace

void LocalSwitches::see_direction(const Norms& norms, const arma::vec& direction) {
    const bool watched =
        ++blocks_ <= watched_blocks && !norms.has_target() && norms.start_space().ranks.count == 1;
    start_values_ = watched ? values_held(direction) : 0;
}

void LocalSwitches::see_response(const Norms& norms, const arma::vec& response, std::size_t run) {
    runs_ = run;
    if (start_values_ < few_values) {
        return;
    }
    const double values = values_held(response);
    if (const double growth = arma::norm(response);
        values < few_values && few_values * values < start_values_ && growth > growth_) {
        growth_ = growth;
        values_ = values;
        peak_ = norms.end().entry(arma::abs(response).index_max());
    }
}

std::string LocalSwitches::warning(double growth) const {
    if (runs_ < least_runs_to_aim || !(3 * growth_ > growth) || growth_ < 1) {
        return "";
    }
    return fmt::format(
        "a perturbation that was spread over the state grew by {:.3g} in about {:.0f} values "
        "alone, "
        "most at index {}. A switch such as convection has probably acted there, and that counts "
        "as growth. Lower the amplitude, or leave those places out of the target region",
        growth_, values_, peak_);
}

} // namespace wingbeat::internal
