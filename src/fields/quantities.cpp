#include "fields/quantities.hpp"

#include "fields/layers.hpp"

#include <fmt/ranges.h>

namespace wingbeat::fields {
namespace {

struct EnergyNorm {
    std::string name;
    Names needed;
    bool with_surface; ///< If the state has its pressure: data on pressure levels need not.
};

const std::vector<EnergyNorm> norm_table{{"energy", {"u", "v", "t"}, true},
                                         {"moist-energy", {"u", "v", "t", "q"}, true},
                                         {"kinetic", {"u", "v"}, false}};

/// Where the user has `chosen` the variables, all that fit count and a quantity may be absent.
std::vector<Match> energy_matches(const Selection& selection, const Variables& variables,
                                  bool chosen, Names& absent) {
    const EnergyNorm* norm = find_in(norm_table, selection.norm, &EnergyNorm::name);
    require(norm != nullptr, "--norm takes {}, not '{}'", listed(energy_norms()), selection.norm);
    Names symbols = norm->needed;
    symbols.insert(symbols.end(), norm->with_surface ? 1 : 0, "ps");
    std::vector<Match> all;
    for (const std::string& symbol : symbols) {
        const std::vector<Match> found = matches_of(symbol, selection, variables, chosen);
        const KnownQuantity& quantity = quantity_of(symbol);
        if (found.empty() && !chosen && symbol != "ps") {
            const Variable* namesake = find_in(variables, true, [&](const Variable& one) {
                return contains(quantity.short_names, lower_case(one.short_name()));
            });
            reject(
                "--norm {} finds no {}: {}. Name it with --norm-names {}=NAME, or list --variables "
                "to do without it",
                norm->name, quantity.meaning,
                namesake != nullptr
                    ? fmt::format("'{}' is described as {}", namesake->name,
                                  namesake->description())
                    : fmt::format("no variable has the standard name {} or a name such as {}",
                                  quantity.standard_names.front(),
                                  fmt::join(std::span(quantity.short_names).first(3), ", ")),
                symbol);
        }
        absent.insert(absent.end(), found.empty() ? 1 : 0, quantity.meaning);
        append(all, found);
    }
    require(!all.empty(), "--norm {} has a use for none of --variables; see --norm-names",
            norm->name);
    return all;
}

/// Without units, only the size of the values tells hPa from Pa, and g/kg from kg/kg.
std::string likely_units(const State& state, const Match& match) {
    const std::string& symbol = match.quantity->symbol;
    double largest = -HUGE_VAL;
    for (const double value :
         state.field(is_like(symbol, "u v t") ? "" : match.variable->name).values) {
        largest = std::fmax(largest, value);
    }
    if (symbol == "lnps") {
        return fmt::format("ln({})", largest > 9     ? "Pa"
                                     : largest > 5.7 ? "hPa"
                                     : largest > 2   ? "kPa"
                                                     : "bar");
    }
    return symbol == "ps" && largest > 300 && largest < 1200 ? "hPa"
           : symbol == "q" && largest > 1                    ? "g kg-1"
           : symbol == "orography" && largest > 9000         ? "m2 s-2"
                                                             : match.quantity->units;
}

Holder holder_of(const State& state, const Match& match, Remarks& remarks) {
    const KnownQuantity& quantity = *match.quantity;
    const Variable& variable = *match.variable;
    const bool logarithm = quantity.symbol == "lnps";
    // The logarithm of a pressure is often labelled as a pure number, or as the pressure.
    const bool assumed =
        is_unset(variable.units) || (logarithm && !to_si(quantity, variable.units));
    const std::string units = assumed ? likely_units(state, match) : variable.units;
    const std::optional<Conversion> change = to_si(quantity, units);
    require(units_fit(quantity, variable),
            "--norm takes '{}' for the {}, but its units '{}' do not convert to {}; see "
            "--norm-names and --units",
            variable.name, quantity.meaning, variable.units, quantity.units);
    if (assumed && !variable.attributes.contains("GRIB_shortName")) {
        remarks.warn("'{0}' does not give its units, and is taken to be in {1}; "
                     "--units '{0}={1}' settles that",
                     variable.short_name(), units);
    }
    if (quantity.symbol == "t" && is_like(variable.description(), "*pot*temp*")) {
        remarks.warn("'{}' is a potential temperature, and --norm-names has it weighed "
                     "as a temperature",
                     variable.short_name());
    }
    return {logarithm ? "ps" : quantity.symbol, variable.name,
            fmt::format("{} in {}{}", quantity.meaning, units, assumed ? " (assumed)" : ""),
            change.value_or(Conversion{}), logarithm};
}

std::vector<Holder> holders_for(const State& state, const std::vector<Match>& matches,
                                Remarks& remarks) {
    std::vector<Holder> holders;
    Names guesses;
    for (const Match& match : matches) {
        holders.push_back(holder_of(state, match, remarks));
        if (match.by_name) {
            add_once(guesses, match.quantity->symbol + '=' + match.variable->short_name());
        }
    }
    if (!guesses.empty()) {
        remarks.warn("without standard names, these are known by their names alone; "
                     "--norm-names {} settles that",
                     joined(guesses));
    }
    return holders;
}

/// The factors of an energy are those of air.
void reject_sea_water(const State& state, const std::vector<Match>& matches) {
    const Match* sea = find_in(matches, true, [](const Match& match) {
        const Variable& one = *match.variable;
        const Field* level = one.coordinate(Axis::level);
        return is_like(
                   one.description(),
                   "*sea?water* ocean* *water?temp* *sea?*temperature* *current current?vel*") ||
               is_like(one.short_name(), "[uv]o vo?o* vomecrty") ||
               (level != nullptr &&
                (is_depth(*level) || is_like(level->about.units, "dbar decibar*") ||
                 is_like(level->about.description(), "ocean_* sea?water*")));
    });
    for (const Match& match : matches) {
        const auto is_salt = [&](const Variable& one) {
            return is_salinity(one) && one.shape == match.variable->shape && level_dimension(one);
        };
        require(is_like(match.quantity->symbol, "u v") ||
                    (sea == nullptr && !(match.by_name && any_of(state.catalogue(), is_salt))),
                "--norm {} is the energy of air, and '{}' is of sea water; use --norm "
                "kinetic, or --variable-weights",
                state.selection().norm, (sea == nullptr ? match : *sea).variable->name);
    }
}

} // namespace

Names energy_norms() { return mapped(norm_table, &EnergyNorm::name); }

std::vector<Holder> holders_of(const State& state, const std::string& symbol, Remarks& remarks) {
    return holders_for(state, matches_of(symbol, state.selection(), state.catalogue(), false),
                       remarks);
}

Field in_si_units(const State& state, const Holder& holder) {
    Field field = state.field(holder.variable);
    for (double& value : field.values) {
        value = holder.logarithm ? std::exp(holder.to_si(value)) : holder.to_si(value);
    }
    field.about.units = quantity_of(holder.symbol).units;
    return field;
}

Names energy_variables(const Selection& selection, const Variables& catalogue) {
    Names absent;
    return mapped(energy_matches(selection, catalogue, false, absent),
                  [](auto& match) { return match.variable->name; });
}

std::vector<Holder> energy_terms(const State& state, Remarks& remarks) {
    Names absent;
    const auto matches = energy_matches(state.selection(), state.data().variables, true, absent);
    reject_sea_water(state, matches);
    if (!absent.empty()) {
        remarks.notes.push_back(fmt::format("  without {}", listed(absent)));
    }
    return holders_for(state, matches, remarks);
}

} // namespace wingbeat::fields
