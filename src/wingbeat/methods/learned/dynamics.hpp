// records + geometry + tuning -> dynamics. Over one leg, an increment d obeys
//
//     d' = G L d,
//
// where L is a sum of terms with coefficients from a regression, and G a projection onto what the
// members visit. It extends the local ensemble tangent linear model (Frolov and Bishop 2016), which
// makes a fit of its own at each point: here all points and times share one, which follows the
// control.
#pragma once

#include "wingbeat/methods/learned/constraints.hpp"
#include "wingbeat/methods/learned/filter.hpp"
#include "wingbeat/methods/learned/regression.hpp"

namespace wingbeat::internal {

/// It describes the equations, and holds nothing of the day.
struct Dynamics {
    Layout layout;
    Terms terms{};
    Regression regression{};
    Constraints constraints{};
    Spectrum spectrum{};
    double cutoff = 0;
    double radius =
        0; ///< The fastest change on the day of the fit, in radians or e-foldings per leg.

    // On the last member, before it joined the fit.
    double unexplained = 1; ///< The share of its squared change over two legs.
    double overfitting = 1; ///< That, over the share for the other members.
    double error = 1;       ///< Of its prediction over the whole window.
};

/// The first step: the terms alone, and what they leave unexplained.
Dynamics choose_terms(const Records& records, const Tuning& tuning, const Means& means);

/// The second step: all else. There are at least two members, and the last knows its start.
Dynamics fitted(Dynamics chosen, const Records& records, const Tuning& tuning, const Means& means);

/// The control's planes at each time.
std::vector<Stored<float>> control_planes(const Layout& layout, const Records& records,
                                          Store& store);

} // namespace wingbeat::internal
