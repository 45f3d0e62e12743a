// records + geometry + tuning -> dynamics. Over one leg, an increment d obeys
//
//     d' = G L d + D d,
//
// where L is a sum of terms with coefficients from a regression, G a projection onto what the
// members visit, and D a damping of each wave. It extends the local ensemble tangent linear model
// (Frolov and Bishop 2016), which makes a fit of its own at each point: here all points and times
// share one, which follows the control.
#pragma once

#include "wingbeat/methods/learned/constraints.hpp"
#include "wingbeat/methods/learned/filter.hpp"
#include "wingbeat/methods/learned/regression.hpp"

namespace wingbeat::internal {

/// It describes the equations, and holds nothing of the day.
struct Dynamics {
    Layout layout;
    Terms terms{};
    Grams grams{};
    Coefficients coefficients{};
    Constraints constraints{};
    Spectrum spectrum{};
    double cutoff = 0;
    arma::fmat damping{}; ///< Per leg, laid out like the waves. Empty means none.
    /// A wave that turns too fast for the records is fitted poorly, and may grow. So each leg takes
    /// calming * (speed / radius)^4 from every wave.
    double calming = 0;
    double radius =
        0; ///< The fastest change on the day of the fit, in radians or e-foldings per leg.

    // On the last member, before it joined the fit.
    double unexplained = 1; ///< The share of its squared change .
    double overfitting = 1; ///< That, over the share for the other members.
    double error = 1;       ///< Of its prediction over the whole window.

    /// The equations are right, though their few flaws may spoil a whole forecast. Lanczos proposes
    /// those flaws first, and true forecasts then mend them.
    [[nodiscard]] bool is_sound(const Tuning& tuning) const {
        return unexplained < tuning.small_error;
    }
    /// Whether there is more to them than the terms.
    [[nodiscard]] bool projects() const {
        return cutoff > 0 || !constraints.stencils.is_empty() || !damping.is_empty();
    }
};

/// The first step: the terms with rough coefficients, and what they leave unexplained.
Dynamics choose_terms(const Records& records, const Tuning& tuning, const Means& means);

/// The second step: all else. There are at least two members, and the last knows its start.
Dynamics fitted(Dynamics dynamics, const Records& records, const Tuning& tuning,
                const Means& means);

/// Adds members to the regression. `control` holds the planes of each time.
void learn_more(Dynamics& dynamics, std::span<const Stored<float>> control,
                std::span<const Member> members, const Tuning& tuning, const Means& means);

/// Sets the constraints and the weakest filter that these members suggest. If the terms have
/// explained nearly all, no filter is needed.
void find_projection(Dynamics& dynamics, std::span<const Member> members, const Tuning& tuning);

/// The control's planes at each time.
std::vector<Stored<float>> control_planes(const Layout& layout, const Records& records,
                                          Store& store);

} // namespace wingbeat::internal
