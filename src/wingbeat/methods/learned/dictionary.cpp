#include "wingbeat/methods/learned/dictionary.hpp"

#include <map>

namespace wingbeat::internal {
namespace {

using Taps = std::vector<Tap>;

constexpr std::size_t few_channels = 4; ///< Up to here, every view is tried in every equation.

/// In one dimension a Poisson solve is rare, and on a long line its transforms would take most
/// time.
constexpr std::size_t longest_smoothed_line = 640;

Shift along(std::size_t axis, int steps) {
    Shift shift{};
    shift.at(axis) = steps;
    return shift;
}

Taps shifted(std::size_t axis, int steps) { return {{along(axis, steps), 1}}; }
Taps step_to(std::size_t axis, int steps) { return {{along(axis, steps), 1}, {{}, -1}}; }
Taps slope(std::size_t axis, int steps) {
    return {{along(axis, steps), 1}, {along(axis, -steps), -1}};
}
Taps curvature(std::size_t axis, int steps) {
    return {{along(axis, steps), 1}, {{}, -2}, {along(axis, -steps), 1}};
}

/// The centred difference of order 2 x radius, which is near a spectral derivative.
Taps fine_slope(std::size_t axis, int radius) {
    Taps taps;
    float binomial = -1;
    for (int steps = 1; steps <= radius; ++steps) {
        binomial *= -static_cast<float>(radius - steps + 1) / static_cast<float>(radius + steps);
        taps.push_back({along(axis, steps), binomial / static_cast<float>(steps)});
        taps.push_back({along(axis, -steps), -binomial / static_cast<float>(steps)});
    }
    return taps;
}

std::vector<std::size_t> space_axes(const Planes& planes) {
    std::vector<std::size_t> axes;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (planes.axis(axis).length > 1) {
            axes.push_back(axis);
        }
    }
    return axes;
}

/// Features reach half as far as views of the increment.
void add_views(const Planes& planes, std::size_t channel, bool features, std::vector<View>& views) {
    const bool few = planes.channels() <= few_channels;
    const std::vector<std::size_t> axes = space_axes(planes);
    const int widest = axes.size() == 1 ? 6 : Planes::other_border;
    const int radius = features ? widest / 2 : widest;
    const auto add = [&](Sheet::Kind kind, Taps taps, bool common = false) {
        views.push_back({{kind, channel}, std::move(taps), common || few});
    };
    add(Sheet::plain, {{{}, 1}}, true);
    for (const std::size_t axis : axes) {
        add(Sheet::plain, fine_slope(axis, widest), true);
        for (int steps = 1; steps <= radius; ++steps) {
            add(Sheet::plain, slope(axis, steps));
            add(Sheet::plain, curvature(axis, steps));
        }
        for (const int sign : {-1, 1}) {
            for (int steps = 1; steps <= std::min(radius, widest - 1); ++steps) {
                add(Sheet::plain, shifted(axis, sign * steps));
            }
            add(Sheet::plain, step_to(axis, sign));
            for (std::size_t other = 0; other < axis && !features; ++other) {
                for (int steps = -1; steps <= 1 && planes.axis(other).length > 1; steps += 2) {
                    Shift corner = along(axis, sign);
                    corner.at(other) = steps;
                    add(Sheet::plain, {{corner, 1}});
                }
            }
        }
    }
    for (const Sheet::Kind kind :
         {Sheet::blurred, Sheet::screened, Sheet::potential, Sheet::spherical}) {
        if ((kind == Sheet::spherical && !planes.may_be_sphere()) ||
            (axes.size() == 1 && planes.points() > longest_smoothed_line)) {
            break;
        }
        for (const std::size_t axis : axes) {
            add(kind, fine_slope(axis, 2),
                kind >= Sheet::potential && planes.channels() <= 3 * few_channels);
            if (axis == axes.front()) {
                add(kind, {{{}, 1}});
            }
        }
    }
}

/// Flags for the points beside a wall or a coast, once for each different mask.
void add_flags(const Planes& planes, std::size_t rows, std::vector<View>& features) {
    std::vector<std::size_t> seen;
    for (std::size_t channel = 0; channel < planes.channels(); ++channel) {
        const auto same = [&](const arma::fvec& mask) {
            return arma::all(planes.active.col(channel) == mask);
        };
        if (std::ranges::any_of(
                seen, [&](std::size_t other) { return same(planes.active.unsafe_col(other)); })) {
            continue;
        }
        seen.push_back(channel);
        for (const std::size_t axis : space_axes(planes)) {
            if (!same(planes.inside) || (!planes.axis(axis).periodic && (axis > 0 || rows == 1))) {
                for (const int steps : {-1, 1}) {
                    features.push_back({{Sheet::mask, channel},
                                        step_to(axis, steps),
                                        planes.channels() <= 3 * few_channels});
                }
            }
        }
    }
}

void add_fixed_waves(const Planes& planes, std::size_t rows, std::vector<View>& features) {
    std::vector<std::size_t> axes = space_axes(planes);
    std::erase_if(axes, [rows](std::size_t axis) { return axis == 0 && rows > 1; });
    const std::size_t each = std::array<std::size_t, 4>{1, wave_digits, 5, 3}.at(axes.size());
    std::array<std::size_t, 3> counts{1, 1, 1};
    for (const std::size_t axis : axes) {
        counts.at(axis) = std::min(each, planes.axis(axis).length / 2);
    }
    for (std::size_t wave = 1; wave < counts[0] * counts[1] * counts[2]; ++wave) {
        const std::size_t number =
            (wave / counts[2] / counts[1] * wave_digits + wave / counts[2] % counts[1]) *
                wave_digits +
            wave % counts[2];
        features.push_back({{Sheet::wave, 0, number}, {{{}, 1}}, true});
    }
}

} // namespace

Dictionary whole_dictionary(const Planes& planes, std::size_t rows) {
    Dictionary all{{{{Sheet::one}, {{{}, 1}}, true}}, {}};
    const bool few = planes.channels() <= 2 * few_channels;
    for (std::size_t channel = 0; channel < planes.channels(); ++channel) {
        add_views(planes, channel, true, all.features);
        add_views(planes, channel, false, all.views);
        for (std::size_t partner = few ? 0 : channel; partner <= channel; ++partner) {
            all.features.push_back({{Sheet::product, channel, partner}, {{{}, 1}}, few});
        }
    }
    add_flags(planes, rows, all.features);
    if (planes.channels() <= 3 * few_channels) {
        add_fixed_waves(planes, rows, all.features);
    }
    return all;
}

Dictionary used_part(const Dictionary& whole, std::vector<std::vector<Term>>& terms) {
    Dictionary used{{whole.features.front()}, {}};
    std::map<std::size_t, std::size_t> features{{0, 0}};
    std::map<std::size_t, std::size_t> views;
    const auto renumber = [](std::size_t& index, auto& numbers, const auto& from, auto& to) {
        const auto [found, is_new] = numbers.try_emplace(index, to.size());
        if (is_new) {
            to.push_back(from[index]);
        }
        index = found->second;
    };
    for (std::vector<Term>& equation : terms) {
        for (Term& term : equation) {
            renumber(term.feature, features, whole.features, used.features);
            renumber(term.view, views, whole.views, used.views);
        }
    }
    return used;
}

} // namespace wingbeat::internal
