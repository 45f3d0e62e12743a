// Tells a physical quantity by a variable's standard name or, failing that, by its name.
#include "fields/quantities.hpp"

namespace wingbeat::fields {
namespace {

/// More is better, in this order.
struct Merit {
    bool units_fit = false;
    std::size_t extent = 0; ///< Its dimensions in space: a field on levels beats that at 10 m.
    bool declared = false;  ///< By a standard name or a GRIB code.
    std::size_t levels = 0;
    std::size_t usual = 0; ///< How usual its name is.

    auto operator<=>(const Merit&) const = default;

    /// Half as many levels are still a real choice.
    [[nodiscard]] bool rivals(const Merit& best) const {
        return *this == best ||
               (levels > 1 && levels < best.levels && 2 * levels >= best.levels &&
                best == Merit{units_fit, extent, declared, best.levels, best.usual});
    }
};

/// As the formula of sigma and hybrid levels names ps.
bool is_term(const KnownQuantity& quantity, const Variable& variable, const Variables& all) {
    return any_of(all, [&](const Variable& other) {
        const Field* level = other.coordinate(Axis::level);
        return level != nullptr &&
               level->about.term("formula_terms", quantity.symbol) == variable.short_name();
    });
}

/// Nothing if the variable is something else.
std::optional<Merit> merit_of(const KnownQuantity& quantity, const Variable& variable,
                              const Variables& all) {
    const std::string standard = variable.standard_name();
    const std::string coded = variable.attribute("GRIB_shortName");
    const auto rank =
        index_of(quantity.short_names, coded.empty() ? lower_case(variable.short_name()) : coded);
    const std::size_t usual = rank ? quantity.short_names.size() - *rank : 0;
    const bool by_standard = contains(quantity.standard_names, standard) ||
                             (quantity.symbol == "ps" && is_term(quantity, variable, all));
    const auto level = variable.dimension_of(Axis::level);
    const bool needed = is_like(quantity.symbol, "u v t q");
    // All of CF's own names for such quantities have several words.
    const bool by_name = usual > 0 && !is_like(variable.description(), quantity.denials) &&
                         (!is_like(standard, "*_*") || is_like(standard, "*log*pressure*")) &&
                         (needed || units_fit(quantity, variable)) &&
                         (quantity.symbol != "orography" || !variable.coordinate(Axis::level));
    if (variable.purpose == Purpose::coordinate || !(by_standard || by_name)) {
        return std::nullopt;
    }
    std::size_t extent = 0;
    for (std::size_t axis = 0; axis < variable.shape.size(); ++axis) {
        const Axis kind = variable.axis(axis);
        extent += kind != Axis::time && kind != Axis::member &&
                  (axis != level || variable.shape[axis] > 1);
    }
    return Merit{units_fit(quantity, variable), extent, by_standard || !coded.empty(),
                 level ? variable.shape[*level] : 0, usual};
}

std::vector<Match> assigned_to(const KnownQuantity& quantity, const Selection& selection,
                               const Variables& variables) {
    std::vector<Match> matches;
    for (auto [at, end] = selection.norm_names.equal_range(quantity.symbol); at != end; ++at) {
        const std::size_t before = matches.size();
        for (const Variable& variable : variables) {
            if (variable.is_called(at->second)) {
                matches.push_back({&quantity, &variable});
            }
        }
        // The surface pressure gives the layers their mass, even where it is not perturbed.
        const bool excused = quantity.symbol.ends_with("ps") && !selection.variables.empty();
        require(matches.size() > before || excused,
                "--norm-names: there is no variable '{}' among {}", at->second,
                listed(names_of(variables)));
    }
    return matches;
}

std::vector<Match> recognised(const KnownQuantity& quantity, const Variables& variables,
                              bool every) {
    const auto merits =
        mapped(variables, [&](auto& one) { return merit_of(quantity, one, variables); });
    const Merit best = std::ranges::max(merits).value_or(Merit());
    std::vector<Match> matches;
    for (std::size_t index = 0; index < variables.size(); ++index) {
        const Variable& variable = variables[index];
        const std::optional<Merit>& merit = merits[index];
        if (!merit || !(every ? merit->units_fit == best.units_fit : merit->rivals(best))) {
            continue;
        }
        // Tiles of one field share its short name.
        require(every || matches.empty() ||
                    variable.short_name() == matches[0].variable->short_name(),
                "both '{}' and '{}' could be the {}; choose with --norm-names {}=NAME",
                matches.empty() ? "" : matches[0].variable->name, variable.name, quantity.meaning,
                quantity.symbol);
        matches.push_back({&quantity, &variable, !merit->declared});
    }
    return matches;
}

} // namespace

const KnownQuantity& quantity_of(const std::string& symbol) {
    // clang-format off
    static const std::string not_wind = "*stress* *flux* *vorticity* *tendency* *cos*lat* *coupled* *contravariant* *normal*edge*";
    static const std::vector<KnownQuantity> table{
        {"u", "eastward velocity", "m s-1",
         {"eastward_wind", "x_wind", "grid_eastward_wind", "eastward_sea_water_velocity",
          "sea_water_x_velocity"},
         {"u", "ua", "uwnd", "ugrd", "ucomp", "uwind", "u_wind", "u_component_of_wind", "uo", "uvel",
          "vozocrtx"}, not_wind},
        {"v", "northward velocity", "m s-1",
         {"northward_wind", "y_wind", "grid_northward_wind", "northward_sea_water_velocity",
          "sea_water_y_velocity"},
         {"v", "va", "vwnd", "vgrd", "vcomp", "vwind", "v_wind", "v_component_of_wind", "vo", "vvel",
          "vomecrty"}, not_wind},
        {"t", "temperature", "K", {"air_temperature"},
         {"t", "ta", "temp", "tmp", "temperature", "air", "tair", "tk"},
         "*pot*temp* theta* *virtual* *dew* *soil* *skin* *tendency* *wet?bulb* *brightness*"},
        {"q", "specific humidity", "kg kg-1", {"specific_humidity", "humidity_mixing_ratio"},
         {"q", "hus", "qv", "shum", "sphum", "spfh", "qvapor"},
         "*relative* *vorticity* *heat* *flux* *tendency* *cloud*"},
        {"ps", "surface pressure", "Pa", {"surface_air_pressure"},
         {"ps", "sp", "psfc", "aps", "pressfc", "pres_sfc", "surface_pressure"},
         "*sea?level* *tendency* *logarithm* log?* *precip*"},
        {"lnps", "logarithm of surface pressure", "ln(Pa)", {},
         {"lnps", "lnsp", "lsp", "logps"}, "*precip* *rain* *tendency*"},
        {"orography", "orography", "m", {"surface_altitude", "surface_geopotential"},
         {"orog", "orography", "topo", "topography", "phis", "zs", "zsurf", "hgtsfc", "hgt", "z",
          "geopotential_at_surface"}, "*deviation* *depth*"}};
    // clang-format on
    const KnownQuantity* found = find_in(table, symbol, &KnownQuantity::symbol);
    require(found != nullptr,
            "--norm-names: there is no quantity '{}'; give u, v, t, q, ps, lnps or orography",
            symbol);
    return *found;
}

std::optional<Conversion> to_si(const KnownQuantity& quantity, const std::string& units) {
    constexpr double gravity = 9.80665;
    if (quantity.symbol == "orography" && has_units_of(units, "m2 s-2")) {
        return Conversion{scale_to("m2 s-2", {.units = units}) / gravity};
    }
    if (quantity.symbol != "lnps") {
        return conversion(units, quantity.units);
    }
    // Such as ln(hPa), log10(Pa), or UDUNITS' ln(re 1 Pa).
    const std::size_t open = units.find_first_of("( ");
    std::string inner = units.substr(open + 1, units.rfind(')') - open - 1);
    const auto base = conversion(inner.erase(0, inner.starts_with("re") ? 3 : 0), "Pa");
    const double per_unit = is_like(units, "lg* log10*") ? std::log(10) : 1;
    const bool fits = base && is_like(units, "l[ngo]*") && !inner.empty();
    return fits ? std::optional(Conversion{per_unit, std::log(base->scale)}) : std::nullopt;
}

bool units_fit(const KnownQuantity& quantity, const Variable& variable) {
    return is_unset(variable.units) || to_si(quantity, variable.units) ||
           (quantity.symbol == "lnps" &&
            (is_like(variable.units, "numeric l[ngo]*") || has_units_of(variable.units, "1") ||
             has_units_of(variable.units, "Pa")));
}

std::vector<Match> matches_of(const std::string& symbol, const Selection& selection,
                              const Variables& variables, bool every) {
    for_each(selection.norm_names, [](auto& pair) { quantity_of(pair.first); }); // Rejects others.
    const std::string given =
        symbol == "ps" && selection.norm_names.contains("lnps") ? "lnps" : symbol;
    if (selection.norm_names.contains(given)) {
        return assigned_to(quantity_of(given), selection, variables);
    }
    const std::vector<Match> matches = recognised(quantity_of(symbol), variables, every);
    return matches.empty() && symbol == "ps" ? recognised(quantity_of("lnps"), variables, every)
                                             : matches;
}

} // namespace wingbeat::fields
