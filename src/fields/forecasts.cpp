// A forecast is the state's own fields, at the instant at which all the others end.
#include "fields/counterparts.hpp"
#include "fields/units.hpp"

namespace wingbeat::fields {
namespace {

/// A length of time, in the clock's units or in hours.
std::string span_of(double length, const Clock& clock) {
    return clock.in_seconds() ? fmt::format("{:.6g} hours", length / 3600)
                              : fmt::format("{:.6g}", length);
}

std::string uneven_times(const Clock& clock) {
    const Values& times = clock.times;
    for (std::size_t index = 2; index < times.size(); ++index) {
        const double step = times[1] - times[0];
        if (const double found = times[index] - times[index - 1];
            std::abs(found - step) > 0.01 * step + clock.rounding) {
            return fmt::format("its times are not equally spaced: a step of {} follows steps of {}",
                               span_of(found, clock), span_of(step, clock));
        }
    }
    return "";
}

/// A model that takes several times may hand them on before its own.
void drop_earlier_times(Series& series) {
    const Clock start = clock_of(series.wanted);
    Values& times = series.clock.times;
    const double slack = start.rounding + series.clock.rounding;
    if (start.times.size() == 1 && start.units == "date" && series.clock.units == "date" &&
        !times.empty() && times.back() > start.times[0] + slack) {
        const auto count = std::ranges::lower_bound(times, start.times[0] - slack) - times.begin();
        times.erase(times.begin(), times.begin() + count);
        series.records.erase(series.records.begin(), series.records.begin() + count);
    }
}

/// A time with bounds stands for an interval, unless the variable says that it is a point.
std::string statistic_of(const Counterpart& record) {
    const Variable& variable = *record.variable;
    const Field* time = variable.coordinate(Axis::time);
    const Variable* bounds = time == nullptr ? nullptr
                                             : find_near(record.source->variables(),
                                                         time->about.attribute("bounds"), variable);
    if (bounds == nullptr || variable.attributes.contains("cell_methods")) {
        return statistic_over_time(variable);
    }
    const Values ends = record.source->field(*bounds, record.slice).values;
    return ends.back() > ends.front() ? "mean or other statistic" : "";
}

/// Throws if it is another quantity. Returns a doubt, if there is one.
std::string checked_kind(const Series& series, const State& state) {
    const Counterpart& last = series.records.back();
    const Variable& wanted = series.wanted;
    const std::string ours = wanted.standard_name();
    const std::string theirs = last.variable->standard_name();
    require(ours == theirs || !is_like(ours, "*_*") || !is_like(theirs, "*_*") ||
                state.selection().output_names.contains(wanted.name),
            "its '{0}' is the {1}, and the state's the {2}. If they are the same, give "
            "--output-names {3}={0}",
            last.variable->name, theirs, ours, wanted.name);
    const Field* time = wanted.coordinate(Axis::time);
    const std::string statistic = statistic_of(last);
    const bool inherited = statistic_over_time(*last.variable).empty()
                               ? time != nullptr && time->about.attributes.contains("bounds")
                               : statistic == statistic_over_time(wanted);
    const char* doubt = "the model's output holds '{}' as a {} over time, so the growth is not "
                        "that at the window's end; write instantaneous values";
    return statistic.empty() || inherited
               ? ""
               : fmt::format(fmt::runtime(doubt), last.variable->name, statistic);
}

/// Each level may have a packing of its own, and the output more levels than the state.
double mean_squared_step(const Series& series) {
    const Counterpart& last = series.records.back();
    const auto steps = last.slice.of(*last.variable).steps;
    if (!steps) {
        return 0;
    }
    Variable levels = series.wanted;
    for (std::size_t axis = 0; axis < levels.dimensions.size(); ++axis) {
        levels.shape[axis] = levels.axis(axis) == Axis::level ? levels.shape[axis] : 1;
    }
    const bool own = levels.dimension_of(Axis::level) && steps->about.rank() == 1 &&
                     steps->about.shape.back() > 1 &&
                     steps->about.axis(steps->about.shape.size() - 1) == Axis::level;
    const Values used = own ? spread(*steps, levels) : steps->values;
    return std::inner_product(used.begin(), used.end(), used.begin(), 0.0) /
           static_cast<double>(used.size()) *
           std::pow(scale_to(series.wanted.units, *last.variable), 2);
}

} // namespace

Records Forecasts::read(const Sources& sources, bool last_only) {
    const State& state = *state_;
    std::vector<Series> all = series_in(sources, state, Axis::time, state.selection().output_names);
    require_all(all, sources, ". If the model names it otherwise, see --output-names");
    if (state.has_earlier_times()) {
        for_each(all, drop_earlier_times);
    }
    Records result;
    std::string uneven = unequal_counts(all);
    Values ends;
    for (const Series& series : all) {
        const Clock& clock = series.clock;
        const std::string doubt = checked_kind(series, state);
        uneven = uneven.empty() ? uneven_times(clock) : uneven;
        result.warning = doubt.empty() ? result.warning : doubt;
        result.times = std::max(result.times, series.records.size());
        const double end = ends.emplace_back(clock.times.empty() ? NAN : clock.times.back());
        const Clock start = clock_of(series.wanted);
        const double window =
            start.times.empty() || start.units != clock.units ? NAN : end - start.times.back();
        const double slack = 2 * clock.rounding + 1e-6 * std::fmax(window, 0);
        const double early = ends_.size() == all.size() ? ends_[ends.size() - 1] - end : 0;
        require(!(std::abs(early) > slack),
                "the time of its '{}' is {} {} that of an earlier forecast, so one of "
                "them stopped early",
                series.wanted.name, span_of(std::abs(early), clock),
                early > 0 ? "before" : "after");
        if (clock.units == all[0].clock.units && std::abs(end - ends[0]) > slack) {
            result.warning =
                fmt::format("the model's output holds '{}' and '{}' at different times",
                            all[0].wanted.name, series.wanted.name);
        }
        if (window > clock.rounding && clock.in_seconds()) {
            result.window = window;
        }
    }
    result.count = last_only || !uneven.empty() ? 1 : result.times;
    result.values = read_last(all, result.count, state, Measure::value);
    result.squared_steps = mapped(all, mean_squared_step);
    if (result.warning.empty() && !uneven.empty()) {
        result.warning = "only the last time of the model's output is used, since " + uneven;
    }
    ends_ = ends_.empty() ? ends : ends_;
    return result;
}

std::string packing_warning(const State& state, const Records& output,
                            std::span<const double> input) {
    const Dataset& data = state.data();
    for (std::size_t index = 0; index < output.squared_steps.size(); ++index) {
        const double step = output.squared_steps[index];
        const std::size_t first = data.offset_of(index);
        const std::size_t size = data.variables[index].size();
        double squares = 0;
        for (std::size_t entry = first; entry < first + size && step > 0; ++entry) {
            squares += std::fmax(std::pow(input[entry] - data.values[entry], 2), 0); // Drops NaN.
        }
        // The difference of two rounded values is off by step / sqrt(6): a tenth of this.
        if (squares > 0 && squares / static_cast<double>(size) < step * 100 / 6) {
            return fmt::format(
                "the model's output packs '{}' in steps too coarse for the perturbation, and that "
                "rounding counts as growth: write it with more precision, or raise the amplitude",
                data.variables[index].name);
        }
    }
    return "";
}

} // namespace wingbeat::fields
