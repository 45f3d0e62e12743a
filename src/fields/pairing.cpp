// Which dimension of one variable stands for which of another, and which index for which.
#include "fields/matching.hpp"

#include "fields/units.hpp"

namespace wingbeat::fields {
namespace {

using Partners = std::vector<std::optional<std::size_t>>;

bool clash(Axis one, Axis other) {
    return one != other && one != Axis::other && other != Axis::other;
}

/// In order if as many are left on both sides, and else where the length leaves no doubt.
void pair_the_rest(const Variable& from, const Variable& to, Fit fit, Partners& partners) {
    const auto may_be = [&](std::size_t one, std::size_t other) {
        const auto [least, most] = std::minmax(from.shape[one], to.shape[other]);
        return !contains(partners, other) && !clash(direction(from, one), direction(to, other)) &&
               most - least <= (fit == Fit::nearby ? 1 : 0);
    };
    const Shape ones = filtered(counting(partners.size()), [&](std::size_t one) {
        const bool no_levels = fit != Fit::whole && from.axis(one) == Axis::level && to.rank() < 3;
        return !partners[one] && from.shape[one] > 1 && !no_levels;
    });
    const Shape others = filtered(counting(to.shape.size()), [&](std::size_t other) {
        return !contains(partners, other) && to.shape[other] > 1;
    });
    const bool in_order = std::ranges::equal(ones, others, may_be);
    for (const std::size_t one : ones) {
        const Shape choices = filtered(others, std::bind_front(may_be, one));
        require(in_order || choices.size() <= 1,
                "its dimension '{}' could be any of several of the state's; give it "
                "the state's name, or a coordinate",
                from.dimensions[one]);
        partners[one] = choices.empty() ? std::nullopt : std::optional(choices[0]);
    }
}

Partners paired_by_labels(const Variable& from, const Variable& to, Fit fit) {
    enum Sign { name, kind, values, either }; // The surest first.
    const auto shows = [&](Sign sign, std::size_t one, std::size_t other) {
        const Field* given = from.coordinate_along(one);
        const Field* wanted = to.coordinate_along(other);
        if (sign == values) {
            return from.shape[one] > 1 && is_usable(given) && is_usable(wanted) &&
                   std::ranges::is_permutation(given->values, wanted->values);
        }
        const bool same = (sign != kind && from.dimensions[one] == to.dimensions[other]) ||
                          (sign != name && direction(from, one) != Axis::other &&
                           direction(from, one) == direction(to, other));
        // What is left of length 1 may be one of the other's levels or rows.
        return same && (sign == either ? from.axis(one) != Axis::member
                                       : from.shape[one] > 1 && to.shape[other] > 1);
    };
    Partners partners(from.shape.size());
    for (const Sign sign : {name, kind, values, either}) {
        for (std::size_t one = 0; one < partners.size(); ++one) {
            for (std::size_t other = 0; other < to.shape.size() && !partners[one]; ++other) {
                if (!contains(partners, other) && shows(sign, one, other) &&
                    !clash(direction(from, one), direction(to, other))) {
                    partners[one] = other;
                }
            }
        }
    }
    pair_the_rest(from, to, fit, partners);
    return partners;
}

/// From values[index] to its nearer neighbour.
double spacing_at(const Values& values, std::size_t index) {
    const double before = index > 0 ? std::abs(values[index] - values[index - 1]) : HUGE_VAL;
    const double after =
        index + 1 < values.size() ? std::abs(values[index + 1] - values[index]) : HUGE_VAL;
    return values.size() > 1 ? std::min(before, after) : 0;
}

} // namespace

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
    const char* eastward = "x nx x[chqtuv] x_* xaxis* rlon lon[_hquv]* west_east* xi_*";
    return mark == "X" || is_like(name, eastward) ? Axis::longitude : Axis::other;
}

bool is_usable(const Field* coordinate) {
    return coordinate != nullptr && all_of(coordinate->values, is_number) &&
           std::ranges::adjacent_find(coordinate->values) == coordinate->values.end();
}

Partners paired_dimensions(const Variable& from, const Variable& to, Fit fit) {
    if (!from.dimensions.empty() && !to.dimensions.empty()) {
        return paired_by_labels(from, to, fit);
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
    require(found || !physical(from) || !physical(to),
            "its coordinate '{}' is in {}, and the state's in {}", from.about.name,
            from.about.units, to.about.units);
    const Conversion change = found.value_or(Conversion{});
    // A depth and a height differ in sign.
    const std::string up =
        lower_case(from.about.attribute("positive") + to.about.attribute("positive"));
    const bool opposite = (up == "updown" || up == "downup") &&
                          from.values.back() * to.values.back() <= 0 &&
                          from.values.front() * to.values.front() <= 0;
    const auto reduced = [&](double x) { return circle ? degrees_east_of(0, x) : x; };
    std::multimap<double, std::size_t> places;
    for (std::size_t index = 0; index < from.values.size(); ++index) {
        const double place = reduced(change(opposite ? -from.values[index] : from.values[index]));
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
        if (!(std::abs(nearest->first - wanted) <= tolerance)) {
            const std::string first =
                from.values.size() > 1 ? fmt::format("runs from {:g} to", from.values[0]) : "is";
            reject("its coordinate '{}' {} {:g} {} and lacks the state's {} = {:g} {}; regrid it "
                   "to the state's coordinates",
                   from.about.name, first, from.values.back(), from.about.units, to.about.name,
                   to.values[index], to.about.units);
        }
        indices.push_back(nearest->second);
    }
    return indices;
}

} // namespace wingbeat::fields
