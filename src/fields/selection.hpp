// Which variables, times and members of some sources are the state.
#pragma once

#include "fields/state.hpp"

namespace wingbeat::fields {

/// Variables, source by source.
using Catalogues = std::vector<std::vector<Variable>>;

/// Under the names and with the purposes that they have in a state made of all the sources.
Catalogues catalogues_of(const Sources& sources);

std::vector<Variable> flattened(const Catalogues& catalogues);

/// Those that the selection names or its norm measures, or else those that look like a state.
Catalogues chosen_variables(const Sources& sources, const Catalogues& catalogues,
                            const Selection& selection, Remarks& remarks);

/// Of those that look like a state.
Names usual_names(const Sources& sources);

/// Sets the slices of each part, whose variables are chosen.
void choose_slices(std::vector<State::Part>& parts, const Selection& selection, Remarks& remarks);

/// `selection`, with the variables that these sets of perturbations are for unless it names some,
/// and with their times.
Selection selection_for(const Sources& state, const std::vector<Sources>& sets, Selection selection,
                        Remarks& remarks);

} // namespace wingbeat::fields
