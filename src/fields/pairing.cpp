#include "fields/pairing.hpp"

#include "fields/units.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace wingbeat::fields {
namespace {

using Partners = std::vector<std::optional<std::size_t>>;

/// The kind of a dimension, where y counts as latitude and x as longitude.
Axis direction(const Variable& variable, std::size_t dimension) {
    if (const Axis kind = variable.axis(dimension); kind != Axis::other) {
        return kind;
    }
    const Field* along = variable.coordinate_along(dimension);
    const std::string mark = along != nullptr ? along->about.attribute("axis") : "";
    const std::string& name = variable.dimensions[dimension];
    if (mark == "Y" ||
        is_like(name, "y ny y[chqtuv] y_* yaxis* rlat lat[_hquv]* south_north* eta_*")) {
        return Axis::latitude;
    }
    if (mark == "X" ||
        is_like(name, "x nx x[chqtuv] x_* xaxis* rlon lon[_hquv]* west_east* xi_*")) {
        return Axis::longitude;
    }
    return Axis::other;
}

class Pairing {
  public:
    Pairing(const Variable& from, const Variable& to, Fit fit)
        : from_(from), to_(to), fit_(fit), partners_(from.shape.size()) {}

    Partners run() {
        const auto same_name = [&](auto one, auto other) {
            return from_.dimensions[one] == to_.dimensions[other];
        };
        const auto both_long = [&](auto one, auto other) {
            return from_.shape[one] > 1 && to_.shape[other] > 1;
        };
        const auto same_kind = [&](auto one, auto other) {
            return direction(from_, one) != Axis::other &&
                   direction(from_, one) == direction(to_, other);
        };
        pair_if(
            [&](auto one, auto other) { return both_long(one, other) && same_name(one, other); });
        pair_if(
            [&](auto one, auto other) { return both_long(one, other) && same_kind(one, other); });
        pair_if([&](auto one, auto other) { return same_values(one, other); });
        // What is left of length 1 may be one of the other's levels or rows.
        pair_if([&](auto one, auto other) {
            return (same_name(one, other) || same_kind(one, other)) &&
                   from_.axis(one) != Axis::member;
        });
        pair_the_rest();
        return partners_;
    }

  private:
    [[nodiscard]] bool taken(std::size_t other) const {
        return std::ranges::count(partners_, std::optional(other)) > 0;
    }

    [[nodiscard]] bool clash(std::size_t one, std::size_t other) const {
        const Axis kind = direction(from_, one);
        return kind != Axis::other && direction(to_, other) != Axis::other &&
               kind != direction(to_, other);
    }

    [[nodiscard]] bool same_values(std::size_t one, std::size_t other) const {
        const Field* given = from_.coordinate_along(one);
        const Field* wanted = to_.coordinate_along(other);
        return from_.shape[one] > 1 && is_usable(given) && is_usable(wanted) &&
               std::ranges::is_permutation(given->values, wanted->values);
    }

    [[nodiscard]] bool may_be(std::size_t one, std::size_t other) const {
        const auto [least, most] = std::minmax(from_.shape[one], to_.shape[other]);
        return !clash(one, other) && most - least <= (fit_ == Fit::nearby ? 1 : 0);
    }

    template <class Test> void pair_if(Test test) {
        for (std::size_t one = 0; one < partners_.size(); ++one) {
            for (std::size_t other = 0; other < to_.shape.size() && !partners_[one]; ++other) {
                if (!taken(other) && test(one, other) && !clash(one, other)) {
                    partners_[one] = other;
                }
            }
        }
    }

    /// In order if as many are left on both sides, and else where the length leaves no doubt.
    void pair_the_rest() {
        Shape ones;
        Shape others;
        for (std::size_t one = 0; one < partners_.size(); ++one) {
            const bool no_levels = fit_ != Fit::whole && from_.axis(one) == Axis::level &&
                                   squeezed(to_.shape).size() < 3;
            ones.insert(ones.end(), !partners_[one] && from_.shape[one] > 1 && !no_levels, one);
        }
        for (std::size_t other = 0; other < to_.shape.size(); ++other) {
            others.insert(others.end(), !taken(other) && to_.shape[other] > 1, other);
        }
        const bool in_order = std::ranges::equal(
            ones, others, [&](auto one, auto other) { return may_be(one, other); });
        for (std::size_t index = 0; index < ones.size(); ++index) {
            const std::size_t one = ones[index];
            const auto fits = [&](std::size_t other) {
                return !taken(other) && may_be(one, other);
            };
            const auto choices = in_order ? 1 : std::ranges::count_if(others, fits);
            internal::require(choices <= 1,
                              "its dimension '{}' could be any of several of the state's; give it "
                              "the state's name, or a coordinate",
                              from_.dimensions[one]);
            if (choices == 1) {
                partners_[one] = in_order ? others[index] : *std::ranges::find_if(others, fits);
            }
        }
    }

    const Variable& from_;
    const Variable& to_;
    Fit fit_;
    Partners partners_;
};

/// From values[index] to its nearer neighbour.
double spacing_at(const Values& values, std::size_t index) {
    const double before = index > 0 ? std::abs(values[index] - values[index - 1]) : HUGE_VAL;
    const double after =
        index + 1 < values.size() ? std::abs(values[index + 1] - values[index]) : HUGE_VAL;
    return values.size() > 1 ? std::min(before, after) : 0;
}

} // namespace

bool is_usable(const Field* coordinate) {
    return coordinate != nullptr &&
           std::ranges::all_of(coordinate->values, [](double x) { return std::isfinite(x); }) &&
           std::ranges::adjacent_find(coordinate->values) == coordinate->values.end();
}

Partners paired_dimensions(const Variable& from, const Variable& to, Fit fit) {
    if (!from.dimensions.empty() && !to.dimensions.empty()) {
        return Pairing(from, to, fit).run();
    }
    // The last axes line up, as in NumPy's broadcasting.
    Partners partners(from.shape.size());
    for (std::size_t back = 1; back <= std::min(from.shape.size(), to.shape.size()); ++back) {
        if (to.shape[to.shape.size() - back] > 1) {
            partners[from.shape.size() - back] = to.shape.size() - back;
        }
    }
    return partners;
}

Shape paired_indices(const Field& from, const Field& to, Fit fit) {
    const auto either = [&](Axis kind) {
        return from.about.measures == kind || to.about.measures == kind;
    };
    const bool circle = either(Axis::longitude);
    const auto found = circle || either(Axis::latitude)
                           ? Conversion{}
                           : conversion(from.about.units, to.about.units);
    const auto physical = [](const Field& level) {
        return has_units_of(level.about.units, "Pa") || has_units_of(level.about.units, "m");
    };
    internal::require(found || !physical(from) || !physical(to),
                      "its coordinate '{}' is in {}, and the state's in {}", from.about.name,
                      from.about.units, to.about.units);
    const Conversion change = found.value_or(Conversion{});
    // A depth and a height differ in sign.
    const std::string up =
        lower_case(from.about.attribute("positive") + to.about.attribute("positive"));
    const double sign = (up == "updown" || up == "downup") &&
                                from.values.back() * to.values.back() <= 0 &&
                                from.values.front() * to.values.front() <= 0
                            ? -1
                            : 1;
    const auto reduced = [&](double x) { return circle ? x - 360 * std::floor(x / 360) : x; };
    std::multimap<double, std::size_t> places;
    for (std::size_t index = 0; index < from.values.size(); ++index) {
        const double place = reduced(sign * from.values[index] * change.scale + change.offset);
        for (int turn = circle ? -1 : 0; turn <= (circle ? 1 : 0); ++turn) {
            places.emplace(place + 360 * turn, index);
        }
    }
    Shape indices;
    for (std::size_t index = 0; index < to.values.size(); ++index) {
        const double wanted = reduced(to.values[index]);
        auto nearest = places.lower_bound(wanted);
        if (nearest == places.end() ||
            (nearest != places.begin() &&
             wanted - std::prev(nearest)->first <= nearest->first - wanted)) {
            --nearest;
        }
        // Coordinates are often rounded, to float32 or to a few decimals.
        const double tolerance = (fit == Fit::nearby ? 0.75 : 0.01) * spacing_at(to.values, index) +
                                 2e-7 * std::abs(to.values[index]);
        internal::require(
            std::abs(nearest->first - wanted) <= tolerance,
            "its coordinate '{}' runs from {:g} to {:g} {} and lacks the state's {} = "
            "{:g} {}; regrid it to the state's coordinates",
            from.about.name, from.values.front(), from.values.back(), from.about.units,
            to.about.name, to.values[index], to.about.units);
        indices.push_back(nearest->second);
    }
    return indices;
}

} // namespace wingbeat::fields
