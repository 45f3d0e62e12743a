#include "fields/selection.hpp"

#include "fields/counterparts.hpp"
#include "fields/purposes.hpp"
#include "fields/quantities.hpp"
#include "fields/time.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>

namespace wingbeat::fields {
namespace {

bool can_be_state(const Variable& variable, Purpose last = Purpose::field) {
    return variable.purpose <= last && variable.storage != Storage::integer;
}

/// Beside fields with names, an array of whole numbers is a date or a count.
bool is_usual(Source& source, const Variable& variable, const Sources& sources) {
    if (source.named || std::ranges::none_of(sources, &Source::named)) {
        return !source.named || can_be_state(variable);
    }
    return std::ranges::any_of(source.read(0, {}), [](double x) { return x != std::round(x); });
}

Catalogues usual_variables(const Sources& sources, const Catalogues& catalogues, Remarks& remarks) {
    Catalogues chosen(sources.size());
    Names left_out;
    for (std::size_t index = 0; index < sources.size(); ++index) {
        for (const Variable& variable : catalogues[index]) {
            if (is_usual(*sources[index], variable, sources)) {
                chosen[index].push_back(variable);
            } else if (!sources[index]->named ||
                       (variable.guessed && variable.storage != Storage::integer)) {
                left_out.push_back(variable.name);
            }
        }
        if (catalogues[index].empty()) {
            left_out.push_back(sources[index]->name);
        }
    }
    if (!left_out.empty()) {
        remarks.warn(fmt::format("not perturbed, since by name or shape they look like constants: "
                                 "{}; --variables chooses the variables",
                                 listed(left_out)));
    }
    return chosen;
}

/// Whether an array of increments is for this many values each.
bool covers(const Variable& array, std::size_t size) {
    return !array.shape.empty() &&
           (array.size() / array.shape[0] == size || array.shape[0] == size);
}

/// Of an array that does not list its variables. Its length shows whether it covers constants too.
Names variables_by_size(const std::vector<Variable>& all, const Variable& array) {
    Names names;
    std::size_t usual = 0;
    std::size_t with_constants = 0;
    for (const Variable& variable : all) {
        usual += can_be_state(variable) ? variable.size() : 0;
        if (can_be_state(variable, Purpose::constant)) {
            with_constants += variable.size();
            names.push_back(variable.name);
        }
    }
    return covers(array, with_constants) && !covers(array, usual) ? names : Names{};
}

/// Takes the time of the state that an increment is for, unless the user chose one.
void follow_times(const Variable& variable, const Counterpart& found, Selection& selection,
                  Remarks& remarks) {
    const auto length = [](const Variable& one, Axis kind) {
        const auto place = one.dimension_of(kind);
        return place ? one.shape[*place] : 1;
    };
    internal::require(selection.member || length(variable, Axis::member) == 1 ||
                          !found.variable->steps ||
                          !found.variable->attributes.contains("GRIB_shortName"),
                      "{} is for one member of the state; --member chooses it", found.source->name);
    if (selection.record || selection.times != Times::usual) {
        return;
    }
    const Values ours = clock_of(variable).times;
    const Values theirs = clock_of(*found.variable).times;
    const auto same = theirs.size() == 1 ? std::ranges::find(ours, theirs[0]) : ours.end();
    if (length(*found.variable, Axis::time) > 1) {
        selection.times = Times::all;
    } else if (same != ours.end() && (ours.size() > 2 || same != std::ranges::max_element(ours))) {
        selection.record = same - ours.begin();
        remarks.warn(fmt::format(
            "{0} is for the state's record {1}, so only that is taken; --record {1} settles that",
            found.source->name, same - ours.begin()));
    }
}

/// Those with members or, in a single increment, those that can be a state.
Names variables_by_name(const std::vector<Variable>& all, const Sources& set, Selection& selection,
                        Remarks& remarks) {
    const auto stacked = [](const Variable& one) {
        return one.purpose != Purpose::coordinate && one.place_of(member_dimension) == 0;
    };
    const bool single = std::ranges::none_of(set[0]->variables(), stacked);
    // What we write as GRIB holds nothing else.
    const auto is_increment = [&](const Variable& one) {
        return single ? can_be_state(one) || one.attributes.contains("GRIB_shortName")
                      : stacked(one);
    };
    Names names;
    for (const Variable& variable : all) {
        for (const Counterpart& found : counterparts(set, all, variable)) {
            const auto is_meant = [&](const std::string& name) { return variable.is_called(name); };
            if (variable.purpose != Purpose::coordinate && is_increment(*found.variable) &&
                (names.empty() || names.back() != variable.name) &&
                (selection.variables.empty() ||
                 std::ranges::any_of(selection.variables, is_meant))) {
                names.push_back(variable.name);
                follow_times(variable, found, selection, remarks);
            }
        }
    }
    Names held;
    for (const Variable& variable : set[0]->variables()) {
        held.insert(held.end(), stacked(variable) ? 1 : 0, variable.name);
    }
    internal::require(names.size() >= held.size() || !selection.variables.empty(),
                      "{} perturbs {}, and the state has only {} of them; --variables chooses",
                      set[0]->name, listed(held), names.size());
    return names;
}

} // namespace

std::vector<Variable> flattened(const Catalogues& catalogues) {
    std::vector<Variable> all;
    for (const auto& catalogue : catalogues) {
        all.insert(all.end(), catalogue.begin(), catalogue.end());
    }
    return all;
}

Catalogues catalogues_of(const Sources& sources) {
    std::vector<Variable> all;
    std::map<std::string, int> counts;
    for (const auto& source : sources) {
        for (const Variable& variable : source->variables()) {
            all.push_back(variable);
            counts[variable.name] += source->named ? 1 : 0;
        }
    }
    if (sources.size() > 1) {
        find_constants(all);
    }
    Catalogues catalogues;
    auto next = all.begin();
    for (const auto& source : sources) {
        const auto first = std::exchange(next, next + std::ssize(source->variables()));
        for (Variable& variable : catalogues.emplace_back(first, next)) {
            if (variable.purpose != Purpose::coordinate &&
                (source->named ? counts[variable.name] > 1 : sources.size() > 1)) {
                variable.file = source->stem();
                variable.name = variable.file + (source->named ? '/' + variable.name : "");
            }
        }
    }
    return catalogues;
}

Names usual_names(const Sources& sources) {
    Remarks ignored;
    return Dataset{flattened(usual_variables(sources, catalogues_of(sources), ignored))}.names();
}

Catalogues chosen_variables(const Sources& sources, const Catalogues& catalogues,
                            const Selection& selection, Remarks& remarks) {
    const bool named = sources.size() > 1 || sources[0]->named;
    internal::require(selection.variables.empty() || named,
                      "{} is a plain array: only NetCDF and GRIB have variables", sources[0]->name);
    const Names names = selection.variables.empty() && !selection.norm.empty() && named
                            ? energy_variables(selection, flattened(catalogues))
                            : selection.variables;
    Catalogues chosen =
        names.empty() ? usual_variables(sources, catalogues, remarks) : Catalogues(sources.size());
    for (const std::string& name : names) {
        bool found = false;
        for (std::size_t index = 0; index < sources.size(); ++index) {
            for (const Variable& variable : catalogues[index]) {
                if (variable.is_called(name)) {
                    internal::require(
                        std::ranges::count(chosen[index], variable.name, &Variable::name) == 0,
                        "'{}' is named twice", name);
                    chosen[index].push_back(variable);
                    found = true;
                }
            }
        }
        if (!found) {
            reject_missing(sources, name);
        }
    }
    internal::require(!std::ranges::all_of(chosen, &std::vector<Variable>::empty),
                      "{} has no field of floats; name one with --variables", sources[0]->name);
    return chosen;
}

Selection selection_for(const Sources& state, const std::vector<Sources>& sets, Selection selection,
                        Remarks& remarks) {
    if (state.size() == 1 && !state[0]->named) {
        return selection;
    }
    const Catalogues catalogues = catalogues_of(state);
    const std::vector<Variable> all = flattened(catalogues);
    Remarks ignored;
    Dataset names;
    bool all_times = false;
    for (const Sources& set : sets) {
        Selection own{.variables = selection.variables};
        const bool array = std::ranges::none_of(set, &Source::named);
        if (const Names found = array ? variables_listed_in(*set[0]) : Names(); !found.empty()) {
            own.variables = found;
        } else if (!array) {
            own.variables = variables_by_name(all, set, selection, remarks);
        } else if (own.variables.empty()) {
            own.variables = variables_by_size(all, set[0]->variables().at(0));
        }
        const Dataset chosen{flattened(chosen_variables(state, catalogues, own, ignored))};
        if (array && own.variables.empty() && chosen.variables.size() > 1 && set.size() == 1) {
            remarks.warn(fmt::format("{} does not name its variables, and is taken to hold {} in "
                                     "that order; --variables gives another",
                                     set[0]->name, listed(chosen.names())));
        }
        all_times |= array && (covers(set[0]->variables().at(0),
                                      chosen.offset_of(chosen.variables.size())) ||
                               set[0]->variables()[0].shape == joint_shape(chosen.variables));
        std::ranges::copy_if(chosen.variables, std::back_inserter(names.variables), [&](auto& one) {
            return std::ranges::count(names.variables, one.name, &Variable::name) == 0;
        });
    }
    selection.variables = selection.variables.empty() ? names.names() : selection.variables;
    selection.times = all_times && selection.times == Times::usual ? Times::all : selection.times;
    return selection;
}

} // namespace wingbeat::fields
