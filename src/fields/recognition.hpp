// Tells a physical quantity by a variable's standard name or, failing that, by its name.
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
                              const std::vector<Variable>& variables, bool every);

} // namespace wingbeat::fields
