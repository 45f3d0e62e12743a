// Files that hold whole states or increments, perhaps several of them.
#include "formats/companions.hpp"
#include "formats/counterparts.hpp"
#include "formats/units.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace wingbeat::io {
namespace {

/// One of the state's variables, at each time or in each member.
struct Series {
    Variable wanted;
    std::vector<Counterpart> records{};
    Values times{}; ///< Empty unless the files give them.
    bool times_comparable = true;
};

/// The valid time, where a file also gives the time of the analysis.
const Field* clock_of(const Variable& variable) {
    const Field* best = nullptr;
    const auto merit = [](const Field* field) {
        const std::string name = field->about.attribute("standard_name");
        return std::pair(field->values.size(),
                         (name == "time") - (name == "forecast_reference_time"));
    };
    for (const auto& field : variable.coordinates) {
        if (field->about.measures == Axis::time && (!best || merit(field.get()) > merit(best))) {
            best = field.get();
        }
    }
    return best;
}

/// Sorts by time. Of two records at one time, as in a history and a restart file, the later stays.
void put_in_order(Series& series) {
    std::map<double, Counterpart> by_time;
    const Field* first = clock_of(*series.records.front().variable);
    for (const Counterpart& record : series.records) {
        const Field* clock = clock_of(*record.variable);
        const Values time = !clock         ? Values{}
                            : record.slice ? record.slice->of(*clock)
                                           : clock->values;
        if (!first || time.size() != 1 || !std::isfinite(time[0])) {
            return;
        }
        const auto change = conversion(clock->about.units, first->about.units);
        if (!change) {
            return;
        }
        // UDUNITS knows only the standard calendar.
        series.times_comparable &=
            change->offset == 0 ||
            !is_like(clock->about.attribute("calendar"), "*leap 36?_day julian");
        by_time.insert_or_assign(time[0] * change->scale + change->offset, record);
    }
    const Field* start = clock_of(series.wanted);
    if (by_time.size() > 1 ||
        (start != nullptr && start->about.units == first->about.units &&
         start->values.back() <
             by_time.begin()->first)) { // Else the model does not advance its clock.
        series.records.clear();
        for (const auto& [time, record] : by_time) {
            series.times.push_back(time);
            series.records.push_back(record);
        }
    }
}

std::vector<Series> series_in(const std::vector<OpenFile>& files, const StateFile& state,
                              Axis stack,
                              const std::map<std::string, std::string>* output_names = nullptr) {
    std::vector<Series> all;
    for (Variable& wanted : wanted_from(files, state)) {
        const Shape found = files[0].format->named ? Shape{} : files[0].variables()[0].shape;
        if (stack == Axis::member && wanted.dimensions.empty() && !found.empty() &&
            found.size() <= 2 && found.back() == wanted.size()) {
            wanted.shape = {wanted.size()}; // Increments may be flattened.
        }
        const bool renamed = output_names != nullptr && output_names->contains(wanted.name);
        const Variable sought = renamed ? Variable{.name = output_names->at(wanted.name)} : wanted;
        const std::vector<Counterpart> wholes = counterparts(files, state, sought);
        if (wholes.empty()) {
            reject_missing(files, sought.name,
                           output_names ? ". If the model names it otherwise, see --output-names"
                                        : "");
        }
        Series& series = all.emplace_back(Series{wanted});
        for (const Counterpart& whole : wholes) {
            std::ranges::copy(unstacked(whole, wanted, stack), std::back_inserter(series.records));
        }
        if (stack == Axis::time) {
            put_in_order(series);
        }
    }
    return all;
}

/// Why the records are not states in a row, if they are not.
std::string unequal_counts(const std::vector<Series>& all) {
    const auto [fewest, most] =
        std::ranges::minmax_element(all, {}, [](const Series& one) { return one.records.size(); });
    return fewest->records.size() == most->records.size()
               ? ""
               : fmt::format("it holds '{}' {} times, but '{}' {} times", most->wanted.name,
                             most->records.size(), fewest->wanted.name, fewest->records.size());
}

std::string uneven_times(const Series& series) {
    const Values& times = series.times;
    for (std::size_t index = 2; index < times.size() && series.times_comparable; ++index) {
        const double step = times[1] - times[0];
        const bool single =
            clock_of(*series.records[0].variable)->about.storage == Storage::float32;
        const double tolerance = 0.01 * step + (single ? 2.4e-7 * std::abs(times[index]) : 0);
        if (std::abs(times[index] - times[index - 1] - step) > tolerance) {
            return fmt::format(
                "its times are not equally spaced: {:.10g} follows {:.10g}, after steps "
                "of {:.10g}",
                times[index], times[index - 1], step);
        }
    }
    return "";
}

/// The last `count` records of each series.
Values read_last(const std::vector<Series>& all, std::size_t count, std::size_t size,
                 Quantity quantity) {
    Values values;
    for (std::size_t left = count; left > 0; --left) {
        for (const Series& series : all) {
            Values part = series.records[series.records.size() - left].read_as(
                series.wanted, quantity, Fit::whole);
            if (part.size() == count * size) {
                return part;
            }
            if (values.empty()) {
                values =
                    room_for(checked_size({count, size}, series.records[0].file->path.string()));
            }
            values.insert(values.end(), part.begin(), part.end());
        }
    }
    return values;
}

Values read_stack(const StateFile& state, const Path& path, Axis stack, Quantity quantity) {
    const std::vector<OpenFile> files = open_all({path}, Expected{state.shape(), stack});
    const std::vector<Series> all = series_in(files, state, stack);
    const std::string cause = unequal_counts(all);
    internal::require(cause.empty(), "{} does not fit the state: {}", path.string(), cause);
    return read_last(all, all.front().records.size(), state.size(), quantity);
}

} // namespace

Records read_forecast(const StateFile& state, const std::vector<Path>& paths, bool last_only) {
    const std::vector<OpenFile> files = open_all(paths, Expected{state.shape(), Axis::time});
    const std::vector<Series> all =
        series_in(files, state, Axis::time, &state.selection().output_names);
    std::string cause = unequal_counts(all);
    std::size_t times = 0;
    Values steps;
    for (const Series& series : all) {
        cause = cause.empty() ? uneven_times(series) : cause;
        times = std::max(times, series.records.size());
        const Variable& last = *series.records.back().variable;
        steps.push_back(last.step *
                        conversion(last.units, series.wanted.units).value_or(Conversion{}).scale);
    }
    const std::size_t count = last_only || !cause.empty() ? 1 : times;
    return {count, read_last(all, count, state.size(), Quantity::value), times,
            cause.empty() ? "" : "only the last time of the model's output is used, since " + cause,
            steps};
}

std::string packing_warning(const StateFile& state, const Records& output,
                            std::span<const double> input) {
    const Dataset& data = state.data();
    for (std::size_t index = 0; index < output.steps.size(); ++index) {
        const std::size_t first = data.offset_of(index);
        const std::size_t size = data.variables[index].size();
        double squares = 0;
        for (std::size_t entry = first; entry < first + size && output.steps[index] > 0; ++entry) {
            squares += std::fmax(std::pow(input[entry] - data.values[entry], 2), 0); // Drops NaN.
        }
        // The difference of two rounded values is off by step / sqrt(6): a tenth of this.
        if (squares > 0 &&
            squares / static_cast<double>(size) < std::pow(output.steps[index], 2) * 100 / 6) {
            return fmt::format(
                "the model's output packs '{}' in steps too coarse for the perturbation, and that "
                "rounding counts as growth: write it with more precision, or raise the amplitude",
                data.variables[index].name);
        }
    }
    return "";
}

Values read_states(const StateFile& state, const Path& path) {
    return read_stack(state, path, Axis::time, Quantity::value);
}

Values read_increments(const StateFile& state, const Path& path) {
    Values values = read_stack(state, path, Axis::member, Quantity::difference);
    if (format_of(files_in({path}).front()).named) {
        std::ranges::replace_if(
            values, [](double value) { return std::isnan(value); }, 0);
    }
    return values;
}

} // namespace wingbeat::io
