#include "cli/earth/quantities.hpp"

#include "cli/earth/layers.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace wingbeat::cli {
namespace {

constexpr double heat_capacity = 1004.7; // J/kg/K
constexpr double gas_constant = 287.05;  // J/kg/K
constexpr double latent_heat = 2.501e6;  // J/kg
constexpr double reference_temperature = 300;

const Quantity& quantity_of(const std::string& symbol) {
    // clang-format off
    static const std::vector<Quantity> table{
        {"u", "eastward velocity", "m s-1", 0.5,
         {"eastward_wind", "x_wind", "grid_eastward_wind", "eastward_sea_water_velocity",
          "sea_water_x_velocity"},
         {"u", "ua", "uwnd", "ugrd", "ucomp", "uwind", "u_wind", "u_component_of_wind", "uo", "uvel",
          "vozocrtx"}},
        {"v", "northward velocity", "m s-1", 0.5,
         {"northward_wind", "y_wind", "grid_northward_wind", "northward_sea_water_velocity",
          "sea_water_y_velocity"},
         {"v", "va", "vwnd", "vgrd", "vcomp", "vwind", "v_wind", "v_component_of_wind", "vo", "vvel",
          "vomecrty"}},
        {"t", "temperature", "K", 0.5 * heat_capacity / reference_temperature,
         {"air_temperature"},
         {"t", "ta", "temp", "tmp", "temperature", "air", "tair", "tk"}},
        {"q", "specific humidity", "kg kg-1",
         0.5 * latent_heat * latent_heat / (heat_capacity * reference_temperature),
         {"specific_humidity", "humidity_mixing_ratio"},
         {"q", "hus", "qv", "shum", "sphum", "spfh", "qvapor"}},
        {"ps", "surface pressure", "Pa",
         0.5 * gas_constant * reference_temperature / (reference_pressure * reference_pressure),
         {"surface_air_pressure"},
         {"ps", "sp", "psfc", "aps", "pressfc", "pres_sfc", "surface_pressure"}},
        {"lnps", "logarithm of surface pressure", "", 0.5 * gas_constant * reference_temperature,
         {},
         {"lnps", "lnsp", "lsp", "logps"}}};
    // clang-format on
    const auto found = std::ranges::find(table, symbol, &Quantity::symbol);
    internal::require(found != table.end(),
                      "--norm-names: there is no quantity '{}'; give u, v, t, q, ps or lnps",
                      symbol);
    return *found;
}

struct EnergyNorm {
    std::string name;
    io::Names needed;
    bool with_surface; ///< If the file has its pressure: data on pressure levels need not.
};

const std::vector<EnergyNorm>& norm_table() {
    static const std::vector<EnergyNorm> table{{"energy", {"u", "v", "t"}, true},
                                               {"moist-energy", {"u", "v", "t", "q"}, true},
                                               {"kinetic", {"u", "v"}, false}};
    return table;
}

/// More is better: the field on levels before the one at 10 m, then a standard name, then a usual
/// short name. Nothing if the variable is something else.
using Fit = std::optional<std::tuple<std::size_t, bool, std::ptrdiff_t>>;

/// As the formula of sigma and hybrid levels names ps.
bool is_term(const Quantity& quantity, const io::Variable& variable,
             const std::vector<io::Variable>& variables) {
    return std::ranges::any_of(variables, [&](const io::Variable& other) {
        const io::Field* level = other.coordinate(io::Axis::level);
        return level != nullptr &&
               level->about.term("formula_terms", quantity.symbol) == variable.name;
    });
}

Fit fit_of(const Quantity& quantity, const io::Variable& variable,
           const std::vector<io::Variable>& variables) {
    const std::string standard = variable.attribute("standard_name");
    const bool by_standard = std::ranges::count(quantity.standard_names, standard) > 0 ||
                             is_term(quantity, variable, variables);
    const std::ptrdiff_t usual =
        quantity.short_names.end() -
        std::ranges::find(quantity.short_names, io::lower_case(variable.short_name()));
    // All of CF's own names for such quantities have several words.
    const bool by_short =
        usual > 0 && (standard.find('_') == std::string::npos || quantity.standard_names.empty());
    return variable.purpose != io::Purpose::coordinate && (by_standard || by_short)
               ? Fit({io::squeezed(variable.shape).size(), by_standard, usual})
               : std::nullopt;
}

io::Names assigned_to(const Quantity& quantity, const io::Names& assignments) {
    io::Names names;
    for (const std::string& text : assignments) {
        const std::size_t sign = text.find('=');
        internal::require(sign != std::string::npos,
                          "--norm-names takes QUANTITY=VARIABLE, not '{}'", text);
        if (&quantity_of(text.substr(0, sign)) == &quantity) {
            names.push_back(text.substr(sign + 1));
        }
    }
    return names;
}

io::Names holders_of(const Quantity& quantity, const std::vector<io::Variable>& variables,
                     bool chosen) {
    Fit best;
    for (const io::Variable& variable : variables) {
        best = std::max(best, fit_of(quantity, variable, variables));
    }
    io::Names names;
    std::string first;
    for (const io::Variable& variable : variables) {
        if (const Fit fit = fit_of(quantity, variable, variables); fit && (chosen || fit == best)) {
            // Tiles of one field share its short name.
            first = names.empty() ? variable.short_name() : first;
            internal::require(
                chosen || variable.short_name() == first,
                "both '{}' and '{}' could be the {}; choose with --norm-names {}=NAME", first,
                variable.name, quantity.meaning, quantity.symbol);
            names.push_back(variable.name);
        }
    }
    return names;
}

std::vector<Match> matches_of(const Quantity& quantity, const EnergyRequest& request,
                              const std::vector<io::Variable>& variables, bool chosen) {
    const io::Names assigned = assigned_to(quantity, request.assignments);
    std::vector<Match> matches;
    for (const std::string& name :
         assigned.empty() ? holders_of(quantity, variables, chosen) : assigned) {
        matches.push_back({&quantity, name});
    }
    return matches;
}

std::vector<Match> surface_matches(const EnergyRequest& request,
                                   const std::vector<io::Variable>& variables, bool chosen) {
    const Quantity& logarithm = quantity_of("lnps");
    const std::vector<Match> plain = matches_of(quantity_of("ps"), request, variables, chosen);
    return plain.empty() || !assigned_to(logarithm, request.assignments).empty()
               ? matches_of(logarithm, request, variables, chosen)
               : plain;
}

} // namespace

io::Names energy_norms() {
    io::Names names;
    std::ranges::transform(norm_table(), std::back_inserter(names), &EnergyNorm::name);
    return names;
}

std::optional<Match> surface_pressure_among(const EnergyRequest& request,
                                            const std::vector<io::Variable>& variables) {
    const std::vector<Match> matches = surface_matches(request, variables, false);
    return matches.empty() ? std::nullopt : std::optional(matches.front());
}

Matches match_quantities(const EnergyRequest& request, const std::vector<io::Variable>& variables,
                         bool chosen) {
    const EnergyNorm& norm = *std::ranges::find(norm_table(), request.norm, &EnergyNorm::name);
    Matches matches;
    const auto add = [&](const std::vector<Match>& found, const Quantity& quantity) {
        std::ranges::copy(found, std::back_inserter(matches.found));
        matches.absent.insert(matches.absent.end(), found.empty() ? 1 : 0, quantity.meaning);
    };
    for (const std::string& symbol : norm.needed) {
        const Quantity& quantity = quantity_of(symbol);
        add(matches_of(quantity, request, variables, chosen), quantity);
        internal::require(
            matches.absent.empty() || chosen,
            "--norm {} finds no {}: no variable has the standard name {} or a name "
            "such as {}. Name it with --norm-names {}=NAME, or list --variables to do "
            "without it",
            norm.name, quantity.meaning, quantity.standard_names.front(),
            fmt::join(std::span(quantity.short_names).first(3), ", "), symbol);
    }
    if (norm.with_surface) {
        add(surface_matches(request, variables, chosen), quantity_of("ps"));
    }
    internal::require(!matches.found.empty(),
                      "--norm {} has a use for none of --variables; see --norm-names", norm.name);
    return matches;
}

} // namespace wingbeat::cli
