#include "fields/time.hpp"

#include "fields/units.hpp"

#include <array>
#include <sstream>

namespace wingbeat::fields {
namespace {

/// Days since a fixed one, in a calendar of CF. UDUNITS knows only the standard calendar.
double day_number(int year, int month, int day, const std::string& calendar) {
    if (is_like(calendar, "360* thirty*")) {
        return 360.0 * year + 30 * month + day;
    }
    // Years that begin in March have their leap day last.
    const double years = year - (month <= 2 ? 1 : 0);
    const double common = 365 * years + std::floor((153 * ((month + 9) % 12) + 2) / 5.0) + day;
    if (is_like(calendar, "noleap no_leap 365* all_leap 366*")) {
        return common + (is_like(calendar, "all_leap 366*") ? years : 0);
    }
    const bool julian =
        is_like(calendar, "julian") || (!is_like(calendar, "proleptic*") &&
                                        std::array{year, month, day} < std::array{1582, 10, 15});
    return common + std::floor(years / 4) +
           (julian ? -2 : std::floor(years / 400) - std::floor(years / 100));
}

Clock decoded(const Field& coordinate) {
    const Variable& about = coordinate.about;
    const std::size_t since = lower_case(about.units).find(" since ");
    const std::string unit = about.units.substr(0, since);
    const std::string calendar = about.attribute("calendar");
    Clock clock{coordinate.values, about.units};
    Conversion change;
    if (has_units_of(unit, "s")) {
        const auto start = since == std::string::npos
                               ? std::nullopt
                               : seconds_at(about.units.substr(since + 7), calendar);
        const bool months = is_like(unit, "month*") && is_like(calendar, "360*");
        change = {months ? 30 * 86400 : scale_to("s", {.units = unit}), start.value_or(0)};
        clock.units = start ? "date" : "s";
    }
    for (double& time : clock.times) {
        const double digits = about.storage == Storage::float32 ? 2.4e-7 : 1e-12;
        clock.rounding = std::fmax(clock.rounding, digits * std::abs(time) * change.scale);
        time = change(time);
        clock.rounding = std::fmax(clock.rounding, 1e-15 * std::abs(time));
    }
    return clock;
}

} // namespace

std::optional<double> seconds_at(const std::string& date, const std::string& calendar) {
    std::istringstream text(date);
    std::array<int, 3> day{};
    char mark = 0;
    if (!(text >> day[0] >> mark >> day[1] >> mark >> day[2]) || day[1] < 1 || day[1] > 12) {
        return std::nullopt;
    }
    const auto time_of_day = [&] {
        double seconds = 0;
        double part = 0;
        for (double unit = 3600; text >> part; unit /= 60) {
            seconds +=
                unit * (part < 100 ? part : std::floor(part / 100) + std::fmod(part, 100) / 60);
            if (text.peek() != ':' || !text.ignore()) {
                break;
            }
        }
        return seconds;
    };
    text.ignore(); // A space, T or _.
    double seconds = time_of_day();
    if (text >> mark && (mark == '+' || mark == '-')) {
        seconds += (mark == '+' ? -1 : 1) * time_of_day();
    }
    return seconds + 86400 * (day_number(day[0], day[1], day[2], calendar) -
                              day_number(1970, 1, 1, calendar));
}

Clock clock_of(const Variable& variable) {
    const auto is = [](const Field* one, const char* name) {
        return one->about.standard_name() == name;
    };
    const auto merit = [&](const Field* field) {
        return std::pair(field->values.size(),
                         is(field, "time") - is(field, "forecast_reference_time"));
    };
    const Field* best = nullptr;
    const Field* reference = nullptr;
    for (const auto& field : variable.coordinates) {
        if (field->about.measures == Axis::time && (!best || merit(field.get()) > merit(best))) {
            best = field.get();
        }
        reference = is(field.get(), "forecast_reference_time") ? field.get() : reference;
    }
    Clock clock = best != nullptr ? decoded(*best) : Clock{};
    if (clock.units == "s" && reference != nullptr && reference->values.size() == 1) {
        const Clock start = decoded(*reference);
        Conversion{1, start.times[0]}.apply(clock.times);
        clock = {clock.times, start.units, clock.rounding + start.rounding};
    }
    return all_of(clock.times, is_number) ? clock : Clock{};
}

std::string statistic_over_time(const Variable& variable) {
    // In place of cell_methods, as cfgrib, FMS and XIOS say it.
    if (variable.attributes.contains("time_avg_info") ||
        is_like(variable.attribute("GRIB_stepType"), "avg") ||
        is_like(variable.attribute("online_operation"), "average")) {
        return "mean";
    }
    std::string methods = variable.attribute("cell_methods");
    for (std::size_t at = 0; (at = methods.find(':', at)) != std::string::npos;) {
        methods.insert(++at, " ");
    }
    std::istringstream words(methods);
    bool over_time = false;
    for (std::string word; words >> word;) {
        if (word.ends_with(':')) {
            word.pop_back();
            const auto place = variable.place_of(word);
            over_time |=
                is_like(word, "*time* t") || (place && variable.axis(*place) == Axis::time);
        } else if (std::exchange(over_time, false) && !is_like(word, "point inst*")) {
            return word;
        }
    }
    return "";
}

} // namespace wingbeat::fields
