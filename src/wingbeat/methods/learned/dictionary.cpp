#include "wingbeat/methods/learned/terms.hpp"

namespace wingbeat::internal {
namespace {

using Taps = std::vector<Tap>;

Tap tap_along(std::size_t axis, int steps, float weight = 1) {
    Tap tap{.weight = weight};
    tap.shift.at(axis) = steps;
    return tap;
}

/// The centred difference of order 2 x radius, which is near a spectral derivative.
Taps fine_slope(std::size_t axis, int radius) {
    Taps taps;
    float binomial = -1;
    for (int steps = 1; steps <= radius; ++steps) {
        binomial *= -static_cast<float>(radius - steps + 1) / static_cast<float>(radius + steps);
        taps.push_back(tap_along(axis, steps, binomial / static_cast<float>(steps)));
        taps.push_back(tap_along(axis, -steps, -binomial / static_cast<float>(steps)));
    }
    return taps;
}

Taps fine_curvature(std::size_t axis) {
    return {tap_along(axis, -2, -1.0F / 12),
            tap_along(axis, -1, 4.0F / 3),
            {{}, -2.5F},
            tap_along(axis, 1, 4.0F / 3),
            tap_along(axis, 2, -1.0F / 12)};
}

/// One stencil after the other.
Taps operator*(const Taps& first, const Taps& second) {
    Taps both;
    for (const Tap& outer : first) {
        for (Tap tap : second) {
            std::ranges::transform(tap.shift, outer.shift, tap.shift.begin(), std::plus());
            tap.weight *= outer.weight;
            both.push_back(tap);
        }
    }
    return both;
}

/// Features reach half as far as views of the increment. With `few` channels all are common.
void add_stencils(const Planes& planes, std::size_t channel, bool features, bool few,
                  std::vector<View>& views) {
    const std::vector<std::size_t> axes = planes.long_axes();
    const int widest = Planes::other_border * (axes.size() == 1 ? 2 : 1);
    const int radius = features ? widest / 2 : widest;
    const auto add = [&](Taps taps, bool common = false) {
        views.push_back({{Source::plain, channel}, std::move(taps), common || few});
    };
    add({Tap{}}, true);
    for (const std::size_t axis : axes) {
        add(fine_slope(axis, widest), true);
        for (int steps = 1; steps <= radius; ++steps) {
            add({tap_along(axis, steps), tap_along(axis, -steps, -1)});
            add({tap_along(axis, steps), {{}, -2}, tap_along(axis, -steps)});
        }
        for (const int sign : {-1, 1}) {
            for (int steps = 1; steps <= std::min(radius, widest - 1); ++steps) {
                add({tap_along(axis, sign * steps)});
            }
            // The slopes and means of a staggered grid.
            const Taps mean{tap_along(axis, sign), {}};
            add({tap_along(axis, sign), {{}, -1}}, !features);
            if (axes.size() > 1) {
                add(mean);
            }
            for (std::size_t other = 0; other < axis && !features; ++other) {
                for (int steps = -1; steps <= 1 && planes.axes.at(other).length > 1; steps += 2) {
                    add(mean * Taps{tap_along(other, steps), {}});
                }
            }
        }
    }
}

void add_potential(const Planes& planes, const Source& source, bool common,
                   std::vector<View>& views) {
    views.push_back({source, {Tap{}}, common});
    for (const std::size_t axis : planes.long_axes()) {
        views.push_back({source, fine_slope(axis, 2), common});
        // With second derivatives, a potential gives a strain or a pressure.
        for (std::size_t other = 0; other <= axis && source.kind != Source::spherical; ++other) {
            if (planes.axes.at(other).length > 1) {
                views.push_back({source,
                                 other == axis ? fine_curvature(axis)
                                               : fine_slope(axis, 2) * fine_slope(other, 2),
                                 common});
            }
        }
    }
}

/// Flags for the points beside a wall or a coast, once for each different mask.
void add_wall_flags(const Layout& layout, Terms& terms) {
    for (std::size_t channel = 0; channel < layout.active.n_cols; ++channel) {
        const auto same = [&](const float* mask) {
            return std::ranges::equal(layout.active.unsafe_col(channel),
                                      std::span(mask, layout.active.n_rows));
        };
        std::size_t first = 0;
        while (!same(layout.active.colptr(first))) {
            ++first;
        }
        for (const std::size_t axis : layout.planes.long_axes()) {
            const bool walls =
                !layout.planes.axes.at(axis).periodic && (axis > 0 || terms.rows == 1);
            for (int steps = -1;
                 steps <= 1 && first == channel && (walls || !same(layout.planes.inside.memptr()));
                 steps += 2) {
                terms.features.push_back(
                    {{Source::mask, channel}, {tap_along(axis, steps), {{}, -1}}, true});
            }
        }
    }
}

/// About as many, whatever the number of axes. Without `few` channels there are only ramps.
void add_fixed_waves(const Planes& planes, bool few, Terms& terms) {
    std::vector<std::size_t> axes = planes.long_axes();
    std::erase_if(axes, [&](std::size_t axis) { return axis == 0 && terms.rows > 1; });
    std::array<std::size_t, 3> counts{1, 1, 1};
    for (const std::size_t axis : axes) {
        const double each =
            std::ceil(std::pow(wave_digits - 0.5, 1 / static_cast<double>(axes.size())));
        const auto [length, periodic] = planes.axes.at(axis);
        counts.at(axis) = few        ? std::min(static_cast<std::size_t>(each), length / 2)
                          : periodic ? 1
                                     : 2;
    }
    for (std::size_t wave = 1; wave < counts[0] * counts[1] * counts[2]; ++wave) {
        const std::size_t outer = wave / counts[2];
        const std::size_t number =
            (outer / counts[1] * wave_digits + outer % counts[1]) * wave_digits + wave % counts[2];
        terms.features.push_back({{Source::wave, 0, number}, {Tap{}}, true});
    }
}

} // namespace

Terms whole_dictionary(const Layout& layout, std::size_t rows, const Tuning& tuning) {
    const Planes& planes = layout.planes;
    Terms all{rows, {{{Source::one}, {Tap{}}, true}}};
    const auto at_most = [&](std::size_t times) {
        return planes.channels() <= times * tuning.few_channels;
    };
    // On a line a Poisson solve is rare, and its transforms would take most of the time.
    const bool potentials =
        layout.waves.exist() && planes.lines() > 1 && tuning.uses(Part::potentials);
    const bool sphere = planes.rows() > 1 && planes.axes[1].length == 1 && planes.axes[2].periodic;
    for (std::size_t channel = 0; channel < planes.channels(); ++channel) {
        for (std::vector<View>* views : {&all.features, &all.views}) {
            add_stencils(planes, channel, views == &all.features, at_most(1), *views);
            if (potentials) {
                add_potential(planes, {Source::potential, channel}, at_most(3), *views);
            }
            if (potentials && at_most(3) && tuning.uses(Part::half_potentials)) {
                add_potential(planes, {Source::half_potential, channel}, true, *views);
            }
            if (potentials && sphere && tuning.uses(Part::spherical)) {
                add_potential(planes, {Source::spherical, channel}, at_most(3), *views);
            }
        }
        for (std::size_t partner = at_most(2) ? 0 : channel;
             partner <= channel && tuning.uses(Part::products); ++partner) {
            all.features.push_back({{Source::product, channel, partner}, {Tap{}}, at_most(2)});
        }
    }
    if (tuning.uses(Part::wall_flags)) {
        add_wall_flags(layout, all);
    }
    if (tuning.uses(Part::fixed_waves)) {
        add_fixed_waves(planes, at_most(3), all);
    }
    std::erase_if(all.views,
                  [&](const View& view) { return layout.remembered[view.source.channel] == 0; });
    return all;
}

} // namespace wingbeat::internal
