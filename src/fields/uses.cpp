#include "fields/uses.hpp"

#include "fields/counterparts.hpp"
#include "fields/sphere.hpp"

namespace wingbeat::fields {
namespace {

constexpr double earth_kilometres = 6371;

void move_to_time_of(const Variable& wanted, Counterpart& member) {
    const auto time = member.variable->dimension_of(Axis::time);
    const Clock own = clock_of(wanted);
    if (!time || member.variable->shape[*time] == 1 || own.times.size() != 1) {
        return;
    }
    const auto found = clock_of(member.slice.of(*member.variable)).index_at(own, 0);
    require(found.has_value(), "{} holds several times, and none is the state's",
            member.source->name);
    member.slice.indices[member.variable->dimensions[*time]] = *found;
}

/// In km, along up to three axes: through the globe, or else on a plane.
std::vector<Field> cartesian_positions(const Variable& variable) {
    std::vector<Field> found;
    if (const auto positions = positions_of(variable)) {
        found.resize(3, {positions->columns});
        for (std::size_t point = 0; point < positions->latitudes.size(); ++point) {
            const auto place =
                unit_vector(positions->latitudes[point], positions->longitudes[point]);
            for (const std::size_t axis : {0U, 1U, 2U}) {
                found[axis].values.push_back(earth_kilometres * place.at(axis));
            }
        }
        return found;
    }
    for (const auto& coordinate : variable.coordinates) {
        const Variable& about = coordinate->about;
        if (about.measures == Axis::other && has_units_of(about.units, "km") && found.size() < 3) {
            Conversion{scale_to("km", about)}.apply(found.emplace_back(*coordinate).values);
        }
    }
    require(!found.empty(),
            "--correlation with a unit needs the latitudes and longitudes of '{}', or "
            "coordinates in metres; a plain number counts grid points",
            variable.name);
    return found;
}

/// Each level of each variable is a layer of its own, which the variable's tiles share.
arma::mat positions_and_layers(const Dataset& data) {
    arma::mat all(data.values.size(), 4);
    std::map<std::string, std::size_t> first_layers;
    for (std::size_t index = 0, entry = 0; index < data.variables.size(); ++index) {
        const Variable& variable = data.variables[index];
        const std::vector<Field> positions = cartesian_positions(variable);
        Shape strides = strides_of(variable.shape);
        for (std::size_t axis = 0; axis < positions.size(); ++axis) {
            std::ranges::copy(spread(positions[axis], variable), all.colptr(axis) + entry);
            for (const std::string& dimension : positions[axis].about.dimensions) {
                strides.at(variable.place_of(dimension).value_or(strides.size())) = 0;
            }
        }
        const std::size_t first =
            first_layers.try_emplace(variable.short_name(), entry).first->second;
        for_each_offset(variable.shape, strides, [&](std::size_t offset) {
            all(entry++, 3) = static_cast<double>(first + offset);
        });
    }
    return all;
}

} // namespace

arma::mat members_in(const State& state, const Sources& sources) {
    std::vector<Series> all = series_in(sources, state, Axis::member);
    require_all(all, sources);
    for (Series& series : all) {
        for_each(series.records, [&](Counterpart& one) { move_to_time_of(series.wanted, one); });
    }
    return columns_of(read_all(all, state, sources, Measure::value), state);
}

Prior prior_of(const State& state, arma::mat members, const std::string& correlation, double scale,
               Problem& problem, Remarks& remarks) {
    require(!members.is_empty() || !problem.norm.error.is_empty(),
            "choosing members needs --error, --from or both");
    require(scale > 0 && std::isfinite(scale), "--scale must be positive, not {}", scale);
    problem.norm.error *= scale;
    members *= scale; // Only their differences count.
    Prior prior{std::move(members)};
    if (correlation.empty()) {
        return prior;
    }
    char* end = nullptr;
    prior.correlation = std::strtod(correlation.c_str(), &end);
    const std::string unit(end + std::strspn(end, " "));
    const bool degrees = is_like(unit, "deg degree degrees");
    require(end != correlation.c_str() && (unit.empty() || degrees || has_units_of(unit, "km")),
            "--correlation takes grid points or a distance, as in 3, 500km or 5deg, not '{}'",
            correlation);
    if (!unit.empty()) {
        prior.correlation *= degrees ? earth_kilometres * degree : scale_to("km", {.units = unit});
        prior.positions = positions_and_layers(state.data());
    } else if (positions_of(state.data().variables[0])) {
        remarks.notes.emplace_back(
            "--correlation counts grid points; give a unit for a distance, as in 500km");
    }
    return prior;
}

std::string Quantity::per_unit_of(const Variable& variable) const {
    const std::string own = variable.units.empty() ? "1" : variable.units;
    return (units + variable.units).empty()
               ? ""
               : fmt::format("({}) / ({})", units.empty() ? "quantity" : units, own);
}

Quantity quantity_of(const State& state, const std::string& name, const PerEntry& weights,
                     const Request& request, Remarks& remarks) {
    const Dataset& data = state.data();
    const bool is_whole = !state.named() && (name == "state" || request.stacked == Names{name});
    Quantity quantity{mask_of(state, request.region), ""};
    if (!weights.sources.empty()) {
        quantity.weights %=
            arma::vec(per_entry(state, weights, Measure::number, true)).replace(NAN, 0);
        quantity.weights(arma::find_nonfinite(arma::vec(data.values))).zeros();
    } else if (is_whole) {
        quantity.weights(arma::find_nonfinite(arma::vec(data.values))).zeros();
        quantity.weights /= arma::accu(quantity.weights);
    } else {
        quantity.weights =
            mean_weights(state, name_in(state, request, name), request.region, remarks);
        quantity.units = state.called(name).empty() ? "" : state.called(name)[0]->units;
    }
    return quantity;
}

} // namespace wingbeat::fields
