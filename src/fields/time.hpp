// When a variable's values hold.
#pragma once

#include "fields/dataset.hpp"

namespace wingbeat::fields {

struct Clock {
    Values times{}; ///< One for each record. Empty if the variable tells none.
    /// What they count: "date" for seconds since 1970 in the variable's calendar, "s" for seconds
    /// since some start, or else the coordinate's own units.
    std::string units{};
    double rounding = 0; ///< Times that differ by no more than this are the same.

    [[nodiscard]] bool in_seconds() const { return units == "date" || units == "s"; }
    /// Of the time that is other.times[index].
    [[nodiscard]] std::optional<std::size_t> index_at(const Clock& other, std::size_t index) const {
        return index_of(times, true, [&](double time) {
            return units == other.units &&
                   std::abs(time - other.times[index]) <= rounding + other.rounding;
        });
    }
};

/// Seconds since 1970, of a text such as "2001-02-30 06:00:00 +1:00" in a calendar of CF.
std::optional<double> seconds_at(const std::string& date, const std::string& calendar = "");

/// The valid times, also where they are given as a reference time and a period.
Clock clock_of(const Variable& variable);

/// Such as "mean", if its cell_methods say that it is a statistic over time. Else empty.
std::string statistic_over_time(const Variable& variable);

} // namespace wingbeat::fields
