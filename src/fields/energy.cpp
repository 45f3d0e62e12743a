// Weights that make the squared norm an energy per unit mass, averaged over the domain
// (Ehrendorfer, Errico and Raeder 1999):
//     E = (u^2 + v^2 + cp / Tr T^2 + L^2 / (cp Tr) q^2 + R Tr (ps / pr)^2) / 2, in J/kg.
#include "fields/layers.hpp"
#include "fields/matching.hpp"
#include "fields/quantities.hpp"
#include "fields/request.hpp"
#include "fields/sphere.hpp"

namespace wingbeat::fields {
namespace {

/// Of the square of the variable's own values.
double energy_factor(const Holder& holder) {
    constexpr double heat_capacity = 1004.7; // J/kg/K
    constexpr double gas_constant = 287.05;  // J/kg/K
    constexpr double latent_heat = 2.501e6;  // J/kg
    constexpr double temperature = 300;
    const double pressure = holder.logarithm ? 1 : reference_pressure;
    const std::map<std::string, double> factors{
        {"u", 1},
        {"v", 1},
        {"t", heat_capacity / temperature},
        {"q", latent_heat * latent_heat / (heat_capacity * temperature)},
        {"ps", gas_constant * temperature / (pressure * pressure)}};
    return 0.5 * factors.at(holder.symbol) * std::pow(holder.to_si.scale, 2);
}

std::string group_of(const std::string& name) { return name.substr(0, name.rfind('/') + 1); }

bool holds_areas(const PerEntry& given) {
    const auto is_area = [&](const Variable& one) {
        const bool used = given.variable.empty() ? one.purpose != Purpose::coordinate
                                                 : one.name == given.variable;
        return !used || one.standard_name() == "cell_area" || has_units_of(one.units, "m2") ||
               (is_like(one.short_name(), "*area*") && !is_like(one.description(), "*fraction*"));
    };
    return all_of(given.sources, [&](const auto& source) {
        return source->named && all_of(source->variables(), is_area);
    });
}

/// For each entry, over that of a column of the reference pressure. Adds to `description`.
arma::vec layer_masses(const State& state, const Variable& variable, const Layers& layers,
                       std::string& description, Remarks& remarks) {
    const std::string& name = variable.dimensions[level_dimension(variable).value_or(0)];
    const auto everywhere = [&](const Values& profile) {
        return arma::vec(
            spread({{.shape = {profile.size()}, .dimensions = {name}}, profile}, variable));
    };
    arma::vec masses = everywhere(layers.masses.fixed);
    if (std::ranges::max(layers.masses.following) > 0) {
        Remarks doubts;
        const std::vector<Holder> tiles = holders_of(state, "ps", doubts);
        const auto own = tile_among(mapped(tiles, [](auto& one) { return group_of(one.variable); }),
                                    group_of(variable.name));
        const Holder* surface = own ? &tiles[*own] : nullptr;
        arma::vec pressures(variable.size(), arma::fill::value(reference_pressure));
        if (surface == nullptr) {
            remarks.warn("no surface pressure was found, so the layers have the masses of a column "
                         "of 1000 hPa; --norm-names ps=NAME names it");
        } else {
            pressures = arma::vec(spread(in_si_units(state, *surface), variable));
            pressures.replace(arma::datum::nan, reference_pressure);
            remarks.add(contains(state.data().names(), surface->variable) ? Remarks() : doubts);
        }
        description += " over " + (surface == nullptr ? "1000 hPa" : surface->variable);
        masses += everywhere(layers.masses.following) % pressures / reference_pressure;
    }
    require(masses.min() >= 0,
            "the surface pressure gives a layer of '{}' a negative mass; check its --units",
            variable.name);
    return masses;
}

/// Multiplies weights that sum to 1 over all levels together.
void weigh_by_layers(const State& state, const Variable& variable, bool masses_given,
                     arma::vec& weights, std::string& description, Remarks& remarks) {
    const auto levels_of = [](const Variable* one) {
        const Field* level = one->coordinate(Axis::level);
        return level != nullptr ? level->values : Values();
    };
    for (const Variable* tile : tiles_of(state, variable)) {
        require(masses_given || levels_of(tile) == levels_of(&variable),
                "--norm cannot weigh '{}' and '{}', which hold different levels of one "
                "field; join them in one file",
                variable.name, tile->name);
    }
    const std::optional<std::size_t> dimension = level_dimension(variable);
    if (!dimension) {
        return;
    }
    const std::optional<Layers> layers = layers_of(state, variable, remarks);
    require(layers || masses_given,
            "--norm cannot tell the mass of the levels '{}' of '{}': they are neither "
            "sigma nor hybrid levels of the air, and have no units of pressure or length. "
            "Give their --units, or the masses by --weights",
            variable.dimensions[*dimension], variable.name);
    const std::size_t count = variable.shape[*dimension];
    description +=
        fmt::format(", {} {}", count, layers ? layers->kind + " levels" : "levels by --weights");
    weights *= static_cast<double>(count);
    if (layers) {
        weights %= layer_masses(state, variable, *layers, description, remarks);
    }
}

} // namespace

arma::vec energy_weights(const State& state, const std::vector<PerEntry>& given, Remarks& remarks) {
    require(state.named(),
            "--norm needs the named variables of a NetCDF or GRIB file; use --weights");
    arma::vec areas;
    arma::vec others;
    for (const PerEntry& one : given) {
        multiply(holds_areas(one) ? areas : others, weights_in(state, one, remarks));
    }
    const bool areas_given = !areas.is_empty();
    areas.resize(state.size());
    remarks.notes.push_back(fmt::format("Norm: {}, squared in J/kg", state.selection().norm));
    std::vector<Holder> terms = energy_terms(state, remarks);
    const auto variable_of = [&](const Holder& term) -> const Variable& {
        return *find_in(state.data().variables, term.variable, &Variable::name);
    };
    std::map<std::string, double> totals; // The areas sum to 1 over all tiles of a field.
    for (Holder& term : terms) {
        const Variable& variable = variable_of(term);
        require(
            !variable.spectral(),
            "--norm cannot weigh '{}', which holds spectral coefficients; put it on a grid first",
            variable.name);
        auto own = areas(entries_of(state, term.variable));
        const Areas found = areas_given ? Areas{{own.begin(), own.end()}, "areas by --weights"}
                                        : cell_areas(state, variable, remarks);
        own = arma::vec(found.values).replace(arma::datum::nan, 0);
        totals[variable.short_name()] += own.min() >= 0 ? arma::accu(own) : NAN;
        term.meaning += ", " + found.source;
    }
    arma::vec weights(state.size());
    for (Holder& term : terms) {
        const Variable& variable = variable_of(term);
        const double total = totals[variable.short_name()];
        require(total > 0 && std::isfinite(total),
                "--norm cannot use the areas of '{}': they must be positive and finite",
                variable.name);
        if (term.symbol != "ps" && !level_dimension(variable) &&
            level_dimension(variable_of(terms[0]))) {
            remarks.warn("'{}' has one level, and weighs as much as a whole column; "
                         "--variables can leave it out",
                         variable.name);
        }
        arma::vec own = areas(entries_of(state, term.variable)) / total * energy_factor(term);
        weigh_by_layers(state, variable, !others.is_empty(), own, term.meaning, remarks);
        weights(entries_of(state, term.variable)) = own;
        remarks.notes.push_back(fmt::format("  {}: {}", term.variable, term.meaning));
    }
    for (const std::string& name : state.data().names()) {
        if (!contains(terms, name, &Holder::variable)) {
            remarks.warn("'{}' has no part in --norm {}, so it is neither perturbed "
                         "nor measured; see --norm-names",
                         name, state.selection().norm);
        }
    }
    if (!others.is_empty()) {
        remarks.notes.emplace_back("  all multiplied by --weights");
        weights %= others;
    }
    return weights;
}

arma::vec mean_weights(const State& state, const std::string& name, const Region& region,
                       Remarks& remarks) {
    arma::vec weights(state.size());
    for (const Variable* tile : state.called(name)) {
        const Variable& variable = *tile;
        arma::vec own = variable.coordinate(Axis::latitude) != nullptr || variable.spectral()
                            ? arma::vec(cell_areas(state, variable, remarks).values)
                            : arma::vec(variable.size(), arma::fill::ones);
        std::string unused;
        if (const auto layers = layers_of(state, variable, remarks)) {
            own %= layer_masses(state, variable, *layers, unused, remarks);
        } else if (level_dimension(variable)) {
            remarks.warn("the levels of '{}' count equally in its mean, since their "
                         "masses are not known; see --units",
                         name);
        }
        weights(entries_of(state, variable.name)) = own;
    }
    if (!arma::any(weights)) {
        weights(entries_of(state, name)).ones();
    }
    weights %= mask_of(state, region);
    weights(arma::find_nonfinite(weights + arma::vec(state.data().values))).zeros();
    require(arma::any(weights), "no point of '{}' lies in the region", name);
    return weights / arma::accu(weights);
}

} // namespace wingbeat::fields
