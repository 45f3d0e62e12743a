// The winds, temperature and ground of a labelled state, wherever its points and levels lie.
#pragma once

#include "fields/layers.hpp"
#include "fields/quantities.hpp"
#include "fields/remap.hpp"
#include "models/atmosphere/constants.hpp"
#include "models/atmosphere/sphere.hpp"

namespace wingbeat::models::atmosphere {

using fields::State, fields::Variable, fields::Remarks, fields::Parity;
/// Value by value, and in place.
Vector combined(Vector values, std::span<const double> others, auto operation) {
    std::ranges::transform(values, others, values.begin(), operation);
    return values;
}

/// One quantity, with its tiles joined.
struct Quantity {
    fields::Holder holder{};
    bool pressure = false;
    fields::Points points{};
    Vector areas{};          ///< Of each point. They sum to 1.
    fields::Layers layers{}; ///< Empty at the ground.
    /// By level and then point, in m/s, K or m, and ps as q. NaN stands for a fill value.
    Vector values{};

    /// Where each column starts among the state's entries. Empty if it is not perturbed.
    std::vector<std::size_t> entries{};
    std::size_t level_stride = 0;

    [[nodiscard]] bool present() const { return !values.empty(); }
    [[nodiscard]] std::size_t levels() const { return values.size() / points.size(); }

    /// Calls visit(place in `values`, entry of the state) for each value that is perturbed.
    template <class Visit> void for_each_entry(Visit visit) const {
        for (std::size_t level = 0; !entries.empty() && level < levels(); ++level) {
            for (std::size_t point = 0; point < entries.size(); ++point) {
                const std::size_t place = level * entries.size() + point;
                if (!std::isnan(values[place])) {
                    visit(place, entries[point] + level * level_stride);
                }
            }
        }
    }

    /// From the state's units to those of `values`, and back.
    [[nodiscard]] double imported(double value) const {
        const double si = holder.to_si.scale * value + holder.to_si.offset;
        return !pressure ? si
                         : (holder.logarithm ? si : std::log(std::max(si, 0.0))) -
                               std::log(reference_pressure);
    }
    [[nodiscard]] double exported(double value) const {
        const double si = !pressure          ? value
                          : holder.logarithm ? value + std::log(reference_pressure)
                                             : reference_pressure * std::exp(value);
        return (si - holder.to_si.offset) / holder.to_si.scale;
    }
    /// The derivative of `exported`.
    [[nodiscard]] double slope(double value) const {
        return (pressure && !holder.logarithm ? reference_pressure * std::exp(value) : 1) /
               holder.to_si.scale;
    }
};

struct Air {
    /// Throws std::invalid_argument with the cause, unless it is a whole atmosphere.
    Air(const State& state, Remarks& remarks);

    Quantity u, v, t;
    Quantity ps, orography; ///< Either may be absent.
    std::size_t size;       ///< Of the state.

    /// The highest truncation that the points can hold, and the one whose own grid they match.
    double finest_truncation = 0;
    double matching_truncation = 0;
    double spacing = 0; ///< In degrees.

    /// The perturbed variables that are none of the above.
    fields::Names others;
};

} // namespace wingbeat::models::atmosphere
