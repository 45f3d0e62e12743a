#include "fields/selection.hpp"

#include "fields/counterparts.hpp"
#include "fields/quantities.hpp"

namespace wingbeat::fields {
namespace {

bool can_be_state(const Variable& variable, Purpose last = Purpose::field) {
    return variable.purpose <= last && variable.storage != Storage::integer;
}

Variables usual_variables(const Sources& sources, const Variables& catalogue, Remarks& remarks) {
    Variables chosen;
    Names left_out = mapped(filtered(sources, [](auto& one) { return one->variables().empty(); }),
                            &Source::name);
    for (const Variable& variable : catalogue) {
        if (is_usual(variable, sources)) {
            chosen.push_back(variable);
        } else if (!sources[variable.part]->named ||
                   (variable.guessed && variable.storage != Storage::integer)) {
            left_out.push_back(variable.name);
        }
    }
    if (!left_out.empty()) {
        remarks.warn("not perturbed, since by name or shape they look like constants: "
                     "{}; --variables chooses the variables",
                     listed(left_out));
    }
    return chosen;
}

/// Whether an array of increments is for this many values each.
bool covers(const Variable& array, const Variables& variables) {
    const std::size_t size = variables.empty() ? 0 : size_of(joint_shape(variables));
    return !array.shape.empty() &&
           (array.size() / array.shape[0] == size || array.shape[0] == size);
}

/// Of an array that does not list its variables. Its length shows whether it covers constants too.
Names variables_by_size(const Variables& all, const Variable& array) {
    const Variables usual = filtered(all, [](auto& one) { return can_be_state(one); });
    const Variables more =
        filtered(all, [](auto& one) { return can_be_state(one, Purpose::constant); });
    return covers(array, more) && !covers(array, usual) ? names_of(more) : Names{};
}

/// Takes the time of the state that an increment is for, unless the user chose one.
void follow_times(const Variable& variable, const Counterpart& found, Selection& selection,
                  Remarks& remarks) {
    require(selection.member || variable.length_of(Axis::member) == 1 || !found.variable->steps ||
                !found.variable->attributes.contains("GRIB_shortName"),
            "{} is for one member of the state; --member chooses it", found.source->name);
    if (selection.record || selection.times != Times::usual) {
        return;
    }
    const Values ours = clock_of(variable).times;
    const Values theirs = clock_of(*found.variable).times;
    const auto same = theirs.size() == 1 ? index_of(ours, theirs[0]) : std::nullopt;
    if (found.variable->length_of(Axis::time) > 1) {
        selection.times = Times::all;
    } else if (same && (ours.size() > 2 || theirs[0] < std::ranges::max(ours))) {
        selection.record = *same;
        remarks.warn(
            "{0} is for the state's record {1}, so only that is taken; --record {1} settles that",
            found.source->name, *same);
    }
}

/// Those with members or, in a single increment, those that can be a state.
Names variables_by_name(const Variables& all, const Sources& set, Selection& selection,
                        Remarks& remarks) {
    const auto stacked = [](const Variable& one) {
        return one.purpose != Purpose::coordinate && one.place_of(member_dimension) == 0;
    };
    const Names held = names_of(filtered(set[0]->variables(), stacked));
    // What we write as GRIB holds nothing else.
    const auto is_increment = [&](const Variable& one) {
        return held.empty() ? can_be_state(one) || one.attributes.contains("GRIB_shortName")
                            : stacked(one);
    };
    Names names;
    for (const Variable& variable : all) {
        for (const Counterpart& found : counterparts(set, all, variable)) {
            const auto is_meant = [&](const std::string& name) { return variable.is_called(name); };
            if (variable.purpose != Purpose::coordinate && is_increment(*found.variable) &&
                (names.empty() || names.back() != variable.name) &&
                (selection.variables.empty() || any_of(selection.variables, is_meant))) {
                names.push_back(variable.name);
                follow_times(variable, found, selection, remarks);
            }
        }
    }
    require(names.size() >= held.size() || !selection.variables.empty(),
            "{} perturbs {}, and the state has only {} of them; --variables chooses", set[0]->name,
            listed(held), names.size());
    return names;
}

} // namespace

// Beside fields with names, an array of whole numbers is a date or a count.
bool is_usual(const Variable& variable, const Sources& sources) {
    Source& source = *sources[variable.part];
    if (source.named || none_of(sources, &Source::named)) {
        return !source.named || can_be_state(variable);
    }
    return any_of(source.read(0, {}), [](double x) { return x != std::round(x); });
}

Variables catalogue_of(const Sources& sources) {
    Variables all;
    std::map<std::string, int> counts;
    for (std::size_t part = 0; part < sources.size(); ++part) {
        for (const Variable& variable : sources[part]->variables()) {
            all.emplace_back(variable).part = part;
            counts[variable.name] += sources[part]->named ? 1 : 0;
        }
    }
    if (sources.size() > 1) {
        find_constants(all);
    }
    for (Variable& variable : all) {
        const Source& source = *sources[variable.part];
        if (variable.purpose != Purpose::coordinate &&
            (source.named ? counts[variable.name] > 1 : sources.size() > 1)) {
            variable.file = source.stem();
            variable.name = variable.file + (source.named ? '/' + variable.name : "");
        }
    }
    return all;
}

Variables chosen_variables(const Sources& sources, const Variables& catalogue,
                           const Selection& selection, Remarks& remarks) {
    const bool named = sources.size() > 1 || sources[0]->named;
    require(selection.variables.empty() || named,
            "{} is a plain array: only NetCDF and GRIB have variables", sources[0]->name);
    const Names names = selection.variables.empty() && !selection.norm.empty() && named
                            ? energy_variables(selection, catalogue)
                            : selection.variables;
    Variables chosen = names.empty() ? usual_variables(sources, catalogue, remarks) : Variables();
    for (const std::string& name : names) {
        const Variables found = called(catalogue, name);
        if (found.empty()) {
            reject_missing(sources, name);
        }
        require(
            none_of(found, [&](auto& one) { return contains(chosen, one.name, &Variable::name); }),
            "'{}' is named twice", name);
        append(chosen, found);
    }
    require(!chosen.empty(), "{} has no field of floats; name one with --variables",
            sources[0]->name);
    std::ranges::stable_sort(chosen, {}, &Variable::part);
    return chosen;
}

Selection selection_for(const Sources& state, const std::vector<Sources>& sets, Selection selection,
                        Remarks& remarks) {
    if (state.size() == 1 && !state[0]->named) {
        return selection;
    }
    const Variables all = catalogue_of(state);
    Remarks ignored;
    Names names;
    bool all_times = false;
    for (const Sources& set : sets) {
        Selection own{.variables = selection.variables};
        const bool array = none_of(set, &Source::named);
        if (const Names found = array ? variables_listed_in(*set[0]) : Names(); !found.empty()) {
            own.variables = found;
        } else if (!array) {
            own.variables = variables_by_name(all, set, selection, remarks);
        } else if (own.variables.empty()) {
            own.variables = variables_by_size(all, set[0]->variables().at(0));
        }
        const Variables chosen = chosen_variables(state, all, own, ignored);
        if (array && own.variables.empty() && chosen.size() > 1 && set.size() == 1) {
            remarks.warn("{} does not name its variables, and is taken to hold {} in "
                         "that order; --variables gives another",
                         set[0]->name, listed(names_of(chosen)));
        }
        all_times |= array && (covers(set[0]->variables().at(0), chosen) ||
                               set[0]->variables()[0].shape == joint_shape(chosen));
        for_each(chosen, [&](const Variable& one) { add_once(names, one.name); });
    }
    selection.variables = selection.variables.empty() ? names : selection.variables;
    selection.times = all_times && selection.times == Times::usual ? Times::all : selection.times;
    return selection;
}

} // namespace wingbeat::fields
