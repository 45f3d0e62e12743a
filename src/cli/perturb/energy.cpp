// Weights that make the squared norm an energy per unit mass, averaged over the domain.
#include "cli/perturb/energy.hpp"
#include "cli/earth/layers.hpp"
#include "cli/earth/quantities.hpp"
#include "cli/earth/sphere.hpp"
#include "formats/matching.hpp"
#include "formats/units.hpp"
#include "wingbeat/support/require.hpp"

#include <fmt/ranges.h>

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
std::string units_of(const Quantity& quantity, const io::Variable& variable,
                     std::span<const double> values) {
    if (!variable.units.empty() || quantity.units.empty()) {
        return variable.units;
    }
    double largest = 0;
    for (const double value : values) {
        largest = std::fmax(largest, value);
    }
    return quantity.units == "Pa" && largest > 300 && largest < 1200 ? "hPa"
           : quantity.units == "kg kg-1" && largest > 1              ? "g kg-1"
                                                                     : quantity.units;
}

double scale_of(const Quantity& quantity, const io::Variable& variable, const std::string& units) {
    const auto conversion = io::conversion(quantity.units.empty() ? "" : units, quantity.units);
    internal::require(conversion.has_value(),
                      "--norm takes '{}' for the {}, but its units '{}' do not convert to {}",
                      variable.name, quantity.meaning, units, quantity.units);
    return conversion.value_or(io::Conversion()).scale;
}

/// The weights of one variable, and in words where they come from.
class Term {
  public:
    Term(const EnergyRequest& request, const GivenWeights& given, const io::StateFile& state,
         std::size_t index, const Quantity& quantity)
        : request_(request), given_(given), state_(state),
          variable_(state.data().variables[index]) {
        const std::string units = units_of(quantity, variable_, state.data().values_of(index));
        description = quantity.meaning + (units.empty() ? "" : " in " + units) +
                      (units == variable_.units ? "" : " (assumed)");
        weigh_by_areas(index);
        weights *= quantity.factor * std::pow(scale_of(quantity, variable_, units), 2);
        if (const auto dimension = level_dimension(variable_)) {
            weigh_by_layers(*dimension);
        }
    }

    arma::vec weights;
    std::string description;

  private:
    void weigh_by_areas(std::size_t index) {
        const io::Dataset& data = state_.data();
        Areas areas =
            given_.areas.is_empty()
                ? cell_areas(state_, index)
                : Areas{given_.areas.subvec(data.offset_of(index), data.offset_of(index + 1) - 1),
                        "areas by --weights"};
        areas.values.replace(arma::datum::nan, 0);
        const double total = arma::accu(areas.values);
        internal::require(areas.values.min() >= 0 && total > 0 && std::isfinite(total),
                          "--norm cannot use the {} for '{}': they must be positive and finite",
                          areas.source, variable_.name);
        weights = areas.values / total;
        description += ", " + areas.source;
    }

    void weigh_by_layers(std::size_t dimension) {
        const std::optional<Layers> layers = layers_of(state_, variable_, dimension);
        const std::string& name = variable_.dimensions[dimension];
        const std::size_t count = variable_.shape[dimension];
        internal::require(layers || given_.others,
                          "--norm cannot tell the mass of the levels '{}' of '{}': they are "
                          "neither sigma nor hybrid with coefficients, and have no units of "
                          "pressure or length. Give the masses by --weights",
                          name, variable_.name);
        description +=
            fmt::format(", {} {}", count, layers ? layers->source : "levels by --weights");
        weights *= static_cast<double>(count); // The areas summed to 1 over all levels together.
        if (layers) {
            const auto everywhere = [&](const io::Values& profile) {
                return arma::vec(
                    io::spread({{.shape = {count}, .dimensions = {name}}, profile}, variable_));
            };
            arma::vec masses = everywhere(layers->fixed);
            if (std::ranges::max(layers->following) > 0) {
                masses += everywhere(layers->following) % surface_pressures() / reference_pressure;
            }
            internal::require(
                masses.min() >= 0,
                "the surface pressure gives a layer of '{}' a negative mass; check its units",
                variable_.name);
            weights %= masses;
        }
    }

    /// In Pa, for each entry. The reference pressure where the file has none.
    arma::vec surface_pressures() {
        const std::optional<Match> match = surface_pressure_among(request_, state_.catalogue());
        const std::string name = match ? match->variable : "";
        const std::optional<io::Field> surface =
            state_.field(name.substr(name.rfind('/') + 1), variable_);
        if (!match || !surface) {
            description += " over 1000 hPa";
            return {variable_.size(), arma::fill::value(reference_pressure)};
        }
        description += " over " + surface->about.name;
        const Quantity& quantity = *match->quantity;
        arma::vec values(io::spread(*surface, variable_));
        const bool logarithm = quantity.units.empty();
        values = logarithm ? arma::vec(arma::exp(values))
                           : scale_of(quantity, surface->about,
                                      units_of(quantity, surface->about, surface->values)) *
                                 values;
        return values.replace(arma::datum::nan, reference_pressure);
    }

    const EnergyRequest& request_;
    const GivenWeights& given_;
    const io::StateFile& state_;
    const io::Variable& variable_;
};

} // namespace

Names energy_variables(const EnergyRequest& request, const io::StateFile& state) {
    Names names;
    for (const Match& match : match_quantities(request, state.catalogue(), false).found) {
        names.push_back(match.variable);
    }
    return names;
}

arma::vec energy_weights(const EnergyRequest& request, const GivenWeights& given, Job& job) {
    const io::Dataset& data = job.state.data();
    const auto [matches, absent] = match_quantities(request, data.variables, true);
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
        const Term term(request, given, job.state, index, *match->quantity);
        weights.subvec(data.offset_of(index), arma::size(term.weights)) = term.weights;
        job.notes.push_back(fmt::format("  {}: {}", name, term.description));
    }
    if (!absent.empty()) {
        job.notes.push_back(fmt::format("  without {}", fmt::join(absent, ", ")));
    }
    return weights;
}

} // namespace wingbeat::cli
