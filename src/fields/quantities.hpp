// Which variables hold the winds, the temperature and the like, and in what units. The symbols are
// u, v, t, q, ps and orography.
#pragma once

#include "fields/state.hpp"
#include "fields/units.hpp"

namespace wingbeat::fields {

struct KnownQuantity {
    std::string symbol;
    std::string meaning;
    std::string units;
    Names standard_names;
    Names short_names;   ///< The most usual first.
    std::string denials; ///< Patterns of a description that speaks of something else.
};

struct Match {
    const KnownQuantity* quantity;
    const Variable* variable; ///< One of those that were searched.
    bool by_name = false;
};

const KnownQuantity& quantity_of(const std::string& symbol);

/// To the quantity's own units, or to the natural logarithm of those. Nothing if they do not fit.
std::optional<Conversion> to_si(const KnownQuantity& quantity, const std::string& units);
bool units_fit(const KnownQuantity& quantity, const Variable& variable);

/// Those that the selection names, or else those that fit best, or with `every` all that fit. The
/// symbol ps also finds lnps. Throws if two fit equally well.
std::vector<Match> matches_of(const std::string& symbol, const Selection& selection,
                              const Variables& variables, bool every);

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
Names energy_variables(const Selection& selection, const Variables& catalogue);

/// Those among the perturbed variables that have a term in the selection's norm.
std::vector<Holder> energy_terms(const State& state, Remarks& remarks);

} // namespace wingbeat::fields
