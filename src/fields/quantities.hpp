// Which variables hold the winds, the temperature and the like, and in what units. The symbols are
// u, v, t, q, ps and orography.
#pragma once

#include "fields/state.hpp"
#include "fields/units.hpp"

namespace wingbeat::fields {

struct Holder {
    std::string symbol;
    std::string variable;
    std::string meaning;    ///< Such as "temperature in degC".
    Conversion to_si{};     ///< To m/s, K, kg/kg, Pa or m.
    bool logarithm = false; ///< `to_si` then gives the natural logarithm of that.
};

/// The variable of the state's sources that fits best, perturbed or not: one for each tile, or
/// none. Selection::norm_names settles the choice. Warns of what rests on a name or a default.
std::vector<Holder> holders_of(const State& state, const std::string& symbol, Remarks& remarks);

/// Its values at the state's time, in the units above, and never as a logarithm.
Field in_si_units(const State& state, const Holder& holder);

Names energy_norms();

/// Those of `catalogue` that the selection's norm measures. Throws if one that it needs is absent.
Names energy_variables(const Selection& selection, const std::vector<Variable>& catalogue);

/// Those among the perturbed variables that have a term in the selection's norm.
std::vector<Holder> energy_terms(const State& state, Remarks& remarks);

} // namespace wingbeat::fields
