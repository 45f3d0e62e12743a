// Which variables, times and members of some sources are the state.
#pragma once

#include "fields/state.hpp"

namespace wingbeat::fields {

/// Under the names and with the purposes that they have in a state made of all the sources.
Variables catalogue_of(const Sources& sources);

/// Whether this one of their catalogue looks like a part of a state.
bool is_usual(const Variable& variable, const Sources& sources);

/// Those that the selection names or its norm measures, or else those that look like a state.
Variables chosen_variables(const Sources& sources, const Variables& catalogue,
                           const Selection& selection, Remarks& remarks);

/// Sets the slices of each part, whose variables are chosen.
void choose_slices(std::vector<State::Part>& parts, const Selection& selection, Remarks& remarks);

/// `selection`, with the variables that these sets of perturbations are for unless it names some,
/// and with their times.
Selection selection_for(const Sources& state, const std::vector<Sources>& sets, Selection selection,
                        Remarks& remarks);

} // namespace wingbeat::fields
