// Weights that make the squared norm an energy per unit mass, averaged over the domain.
#include "cli/perturb/energy.hpp"
#include "cli/earth/layers.hpp"
#include "cli/earth/quantities.hpp"
#include "cli/earth/sphere.hpp"
#include "formats/matching.hpp"
#include "formats/units.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::cli {
namespace {

/// A third dimension beside latitude and longitude holds levels, whatever its name.
std::optional<std::size_t> level_dimension(const io::Variable& variable) {
    const io::Field* latitude = variable.coordinate(io::Axis::latitude);
    const bool horizontal =
        latitude != nullptr && variable.coordinate(io::Axis::longitude) != nullptr;
    for (std::size_t dimension = 0; dimension < variable.shape.size(); ++dimension) {
        const io::Axis axis = variable.axis(dimension);
        const bool third =
            horizontal && axis == io::Axis::other &&
            std::ranges::count(latitude->about.dimensions, variable.dimensions[dimension]) == 0;
        if (variable.shape[dimension] > 1 && (axis == io::Axis::level || third)) {
            return dimension;
        }
    }
    return {};
}

/// Without units, only the size of the values tells hPa from Pa, and g/kg from kg/kg.
std::string units_of(const Quantity& quantity, const io::Dataset& data, std::size_t index) {
    if (!data.variables[index].units.empty() || quantity.units.empty()) {
        return data.variables[index].units;
    }
    double largest = 0;
    for (const double value : data.values_of(index)) {
        largest = std::fmax(largest, value);
    }
    return quantity.units == "Pa" && largest > 300 && largest < 1200 ? "hPa"
           : quantity.units == "kg kg-1" && largest > 1              ? "g kg-1"
                                                                     : quantity.units;
}

struct Term {
    arma::vec weights;
    std::string description;
};

void weigh_by_layers(Term& term, const io::StateFile& state, const io::Variable& variable,
                     std::size_t dimension, bool weighted) {
    const std::optional<Layers> layers = layers_of(state, variable, dimension);
    internal::require(layers || weighted,
                      "--norm cannot tell the mass of the levels '{}' of '{}': they are not sigma, "
                      "hybrid with coefficients, pressure, height or depth. Give it by --weights",
                      variable.dimensions[dimension], variable.name);
    const std::size_t count = variable.shape[dimension];
    if (layers) {
        const io::Field shares{{.shape = {count}, .dimensions = {variable.dimensions[dimension]}},
                               layers->shares};
        term.weights %= static_cast<double>(count) * arma::vec(io::spread(shares, variable));
    }
    term.description +=
        fmt::format(", {} {}", count, layers ? layers->source : "levels by --weights");
}

Term term_of(const Quantity& quantity, const io::StateFile& state, std::size_t index,
             const GivenWeights& given) {
    const io::Dataset& data = state.data();
    const io::Variable& variable = data.variables[index];
    const std::string units = units_of(quantity, data, index);
    const auto conversion = io::conversion(units, quantity.units);
    internal::require(conversion.has_value(),
                      "--norm takes '{}' for the {}, but its units '{}' do not convert to {}",
                      variable.name, quantity.meaning, units, quantity.units);
    const double scale = conversion.value_or(io::Conversion()).scale;

    Areas areas =
        given.areas.is_empty()
            ? cell_areas(state, index)
            : Areas{given.areas.subvec(data.offset_of(index), data.offset_of(index + 1) - 1),
                    "areas by --weights"};
    areas.values.replace(arma::datum::nan, 0);
    const double total = arma::accu(areas.values);
    internal::require(areas.values.min() >= 0 && total > 0 && std::isfinite(total),
                      "--norm cannot use the {} for '{}': they must be positive and finite",
                      areas.source, variable.name);
    Term term{quantity.factor * scale * scale / total * areas.values, quantity.meaning};
    if (!units.empty()) {
        term.description +=
            fmt::format(" in {}{}", units, variable.units.empty() ? " (assumed)" : "");
    }
    if (const auto dimension = level_dimension(variable)) {
        weigh_by_layers(term, state, variable, *dimension, given.others);
    }
    term.description += ", " + areas.source;
    return term;
}

} // namespace

Names energy_variables(const EnergyRequest& request, const io::StateFile& state) {
    Names names;
    for (const Match& match : match_quantities(request, state.catalogue(), false)) {
        names.push_back(match.variable);
    }
    return names;
}

arma::vec energy_weights(const EnergyRequest& request, const GivenWeights& given, Job& job) {
    const io::Dataset& data = job.state.data();
    const std::vector<Match> matches = match_quantities(request, data.variables, true);
    for (const Match& match : matches) {
        static_cast<void>(job.state.range_of(match.variable)); // Rejects an unknown name.
    }
    arma::vec weights(job.state.size());
    job.notes.push_back(fmt::format("Norm: {}, squared in J/kg", request.norm));
    for (std::size_t index = 0; index < data.variables.size(); ++index) {
        const std::string& name = data.variables[index].name;
        const auto match = std::ranges::find(matches, name, &Match::variable);
        if (match == matches.end()) {
            job.warnings.push_back(fmt::format(
                "'{}' has no part in --norm {}, so it is neither perturbed nor measured", name,
                request.norm));
            continue;
        }
        const Term term = term_of(*match->quantity, job.state, index, given);
        weights.subvec(data.offset_of(index), arma::size(term.weights)) = term.weights;
        job.notes.push_back(fmt::format("  {}: {}", name, term.description));
    }
    return weights;
}

} // namespace wingbeat::cli
