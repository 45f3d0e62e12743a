// Each of a state's variables in other sources, at several times or in several members.
#include "fields/counterparts.hpp"

namespace wingbeat::fields {
namespace {

/// Sorts by time. Of two records at one time, as in a history and a restart file, the later stays.
/// A model that does not advance its clock leaves them all as they come.
void put_in_order(Series& series) {
    std::map<double, Counterpart> by_time;
    Clock all;
    for (const Counterpart& record : series.records) {
        const Clock clock = clock_of(record.slice.of(*record.variable));
        if (clock.times.empty() || (!by_time.empty() && clock.units != all.units)) {
            return;
        }
        all = {{}, clock.units, std::max(all.rounding, clock.rounding)};
        const double time = std::ranges::max(clock.times);
        const auto near = by_time.lower_bound(time - all.rounding);
        const bool again = near != by_time.end() && near->first <= time + all.rounding;
        by_time.insert_or_assign(again ? near->first : time, record);
    }
    const Clock start = clock_of(series.wanted);
    const bool advanced = !start.times.empty() && start.units == all.units && !by_time.empty() &&
                          start.times.back() + start.rounding < by_time.begin()->first;
    if (by_time.size() > 1 || series.records.size() == 1 || advanced) {
        series.records.clear();
        series.clock = all;
        for (const auto& [time, record] : by_time) {
            series.clock.times.push_back(time);
            series.records.push_back(record);
        }
    }
}

/// An array that lists its variables, cut into them and under their names.
Sources by_variable(const State& state, const Sources& array, const Names& names) {
    Dataset layout;
    for (const std::string& name : names) {
        const Variables found = called(state.catalogue(), name);
        require(!found.empty(), "{} is for '{}', which the state lacks", array[0]->name, name);
        append(layout.variables, found);
    }
    const std::size_t size = layout.offset_of(layout.variables.size());
    layout.values.resize(size);
    const State joint(layout);
    const Values values =
        read_all(series_in(array, joint, Axis::member), joint, array, Measure::difference);
    std::vector<Field> parts;
    for (const Variable& variable : layout.variables) {
        Field part{{.name = variable.name, .shape = variable.shape}};
        part.about.shape.insert(part.about.shape.begin(), values.size() / size);
        for (std::size_t at = layout.offset_of(parts.size()); at < values.size(); at += size) {
            std::copy_n(&values[at], variable.size(), std::back_inserter(part.values));
        }
        parts.push_back(std::move(part));
    }
    Sources named{in_memory(array[0]->name, std::move(parts))};
    named[0]->named = true;
    return named;
}

} // namespace

Values read_all(const std::vector<Series>& all, const State& state, const Sources& sources,
                Measure measure) {
    const std::string cause = unequal_counts(all);
    require(cause.empty(), "{} does not fit the state: {}", sources[0]->name, cause);
    const Shape counts = mapped(all, [](const Series& one) { return one.records.size(); });
    return read_last(all, std::ranges::max(counts), state, measure);
}

std::vector<Series> series_in(const Sources& sources, const State& state, Axis stack,
                              const Renaming& other_names) {
    std::vector<Series> all;
    Variables variables = state.data().variables;
    if (holds_as_one_array(sources, state)) {
        variables.assign(1, {.shape = state.shape()});
    }
    for (Variable& wanted : variables) {
        const Shape found = sources[0]->named || sources[0]->variables().empty()
                                ? Shape{}
                                : sources[0]->variables()[0].shape;
        if (stack == Axis::member && wanted.dimensions.empty() && !found.empty() &&
            found.size() <= 2 && found.back() == wanted.size()) {
            wanted.shape = {wanted.size()}; // Increments may be flattened.
        }
        const auto other = other_names.find(wanted.name);
        const Variable sought =
            other == other_names.end() ? wanted : Variable{other->second, {}, wanted.dimensions};
        std::vector<Counterpart> wholes = counterparts(sources, state.catalogue(), sought);
        // A history of means may lie beside a restart.
        const auto is_mean = [](auto& one) { return !statistic_over_time(*one.variable).empty(); };
        if (!all_of(wholes, is_mean)) {
            std::erase_if(wholes, is_mean);
        }
        Series& series = all.emplace_back(Series{wanted});
        for (const Counterpart& whole : wholes) {
            append(series.records, unstacked(whole, wanted, stack));
        }
        if (stack == Axis::time) {
            put_in_order(series);
        }
    }
    return all;
}

void require_all(const std::vector<Series>& all, const Sources& sources,
                 const std::string& advice) {
    for (const Series& series : all) {
        if (series.records.empty()) {
            std::string level = series.wanted.attribute("GRIB_typeOfLevel");
            level.insert(0, level.empty() ? "" : ". The state's type of level is ");
            reject_missing(sources, series.wanted.name, level + advice);
        }
    }
}

std::string unequal_counts(const std::vector<Series>& all) {
    const Series* first = find_in(all, false, [](auto& one) { return one.records.empty(); });
    for (const Series& series : all) {
        if (!series.records.empty() && series.records.size() != first->records.size()) {
            return fmt::format("it holds '{}' {} times, but '{}' {} times", first->wanted.name,
                               first->records.size(), series.wanted.name, series.records.size());
        }
    }
    return "";
}

Values read_last(const std::vector<Series>& all, std::size_t count, const State& state,
                 Measure measure) {
    Values values;
    for (std::size_t left = count; left > 0; --left) {
        for (const auto& [wanted, records, clock] : all) {
            Values part = records.empty() ? Values(wanted.size())
                                          : (records.end() - static_cast<long>(left))
                                                ->read_as(wanted, measure, Fit::whole);
            if (part.size() == count * state.size()) {
                return part;
            }
            if (values.empty()) {
                values = room_for(checked_size({count, state.size()}, "the records"));
            }
            append(values, part);
        }
    }
    return values;
}

Values states_in(const State& state, const Sources& sources) {
    const std::vector<Series> all = series_in(sources, state, Axis::time);
    require_all(all, sources);
    return read_all(all, state, sources, Measure::value);
}

Values increments_in(const State& state, const Sources& sources, const Names& held) {
    if (state.named() && sources.size() == 1 && !sources[0]->named) {
        const Names names = variables_listed_in(*sources[0]);
        if (const Names& order = names.empty() ? held : names;
            !order.empty() && order != state.data().names()) {
            return increments_in(state, by_variable(state, sources, order), held);
        }
    }
    std::vector<Series> all = series_in(sources, state, Axis::member);
    // Beside the increments, a perturbation file holds copies of what was not perturbed.
    const auto stacked = [](const Series& one) {
        return !one.records.empty() && one.records[0].variable->place_of(member_dimension) == 0;
    };
    if (any_of(all, stacked)) {
        for_each(all,
                 [&](Series& one) { one.records.resize(stacked(one) ? one.records.size() : 0); });
    }
    if (held.empty() || all_of(all, [](auto& one) { return one.records.empty(); })) {
        require_all(all, sources, ". A variable must have increments to count");
    }
    Values values = read_all(all, state, sources, Measure::difference);
    for (std::size_t index = 0; index < values.size(); ++index) {
        if (!std::isfinite(values[index])) {
            const std::size_t entry = index % state.size();
            const bool fill =
                std::isnan(values[index]) && (sources[0]->named || sources[0]->masked);
            if (!fill && std::isfinite(state.data().values[entry])) {
                reject("{} has NaN or Inf at {} of vector {}", sources[0]->name,
                       state.data().place_of(entry), index / state.size() + 1);
            }
            values[index] = 0;
        }
    }
    return values;
}

} // namespace wingbeat::fields
