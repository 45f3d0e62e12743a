#include "fields/uses.hpp"

#include "fields/series.hpp"
#include "fields/sphere.hpp"
#include "fields/units.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::fields {
namespace {

constexpr double earth_kilometres = 6371;

void move_to_time_of(const Variable& wanted, Counterpart& member) {
    const auto time = member.variable->dimension_of(Axis::time);
    const Clock own = clock_of(wanted);
    if (!time || member.variable->shape[*time] == 1 || own.times.size() != 1) {
        return;
    }
    const Clock clock = clock_of(member.slice.of(*member.variable));
    const auto found = std::ranges::find_if(clock.times, [&](double other) {
        return std::abs(other - own.times[0]) <= std::max(own.rounding, clock.rounding);
    });
    internal::require(found != clock.times.end() && clock.units == own.units,
                      "{} holds several times, and none is the state's", member.source->name);
    member.slice.indices[member.variable->dimensions[*time]] =
        static_cast<std::size_t>(found - clock.times.begin());
}

/// In km, along up to three axes: through the globe, or else on a plane.
std::vector<Field> cartesian_positions(const Variable& variable) {
    std::vector<Field> found;
    if (const auto positions = positions_of(variable)) {
        const arma::vec north = arma::vec(positions->latitudes) * arma::datum::pi / 180;
        const arma::vec east = arma::vec(positions->longitudes) * arma::datum::pi / 180;
        for (arma::vec part : {arma::vec(cos(north) % cos(east)), arma::vec(cos(north) % sin(east)),
                               arma::vec(sin(north))}) {
            part *= earth_kilometres;
            found.push_back({positions->columns, {part.begin(), part.end()}});
        }
        return found;
    }
    for (const auto& coordinate : variable.coordinates) {
        const Variable& about = coordinate->about;
        if (about.measures == Axis::other && has_units_of(about.units, "km") && found.size() < 3) {
            const double scale = conversion(about.units, "km").value_or(Conversion{}).scale;
            std::ranges::for_each(found.emplace_back(*coordinate).values,
                                  [&](double& x) { x *= scale; });
        }
    }
    internal::require(!found.empty(),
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

/// Like per_entry, but with 0 for the variables that the sources lack.
Values weights_or_zeros(const State& state, const PerEntry& given) {
    Values values;
    bool any = false;
    for (const Variable& wanted : state.data().variables) {
        const auto found = state.named() && given.sources[0]->named && given.variable.empty()
                               ? counterparts(given.sources, state.catalogue(), wanted)
                               : std::vector<Counterpart>();
        any = any || !found.empty();
        const Values part = found.empty()
                                ? Values(wanted.size())
                                : found[0].read_as(wanted, Measure::number, Fit::repeated);
        values.insert(values.end(), part.begin(), part.end());
    }
    return any ? values : per_entry(state, given, Measure::number);
}

} // namespace

arma::mat members_in(const State& state, const Sources& sources) {
    std::vector<Series> all = series_in(sources, state, Axis::member);
    require_all(all, sources);
    const std::string cause = unequal_counts(all);
    internal::require(cause.empty(), "{} does not fit the state: {}", sources[0]->name, cause);
    for (Series& series : all) {
        for (Counterpart& member : series.records) {
            move_to_time_of(series.wanted, member);
        }
    }
    const std::size_t count = all[0].records.size();
    return {read_last(all, count, state, Measure::value).data(), state.size(), count};
}

Prior prior_of(const State& state, arma::mat members, const std::string& correlation, double scale,
               Problem& problem, Remarks& remarks) {
    internal::require(!members.is_empty() || !problem.norm.error.is_empty(),
                      "choosing members needs --error, --from or both");
    internal::require(scale > 0 && std::isfinite(scale), "--scale must be positive, not {}", scale);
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
    internal::require(
        end != correlation.c_str() && (unit.empty() || degrees || has_units_of(unit, "km")),
        "--correlation takes grid points or a distance, as in 3, 500km or 5deg, not '{}'",
        correlation);
    if (!unit.empty()) {
        prior.correlation *= degrees ? earth_kilometres * arma::datum::pi / 180
                                     : conversion(unit, "km").value_or(Conversion{}).scale;
        prior.positions = positions_and_layers(state.data());
    } else if (positions_of(state.data().variables[0])) {
        remarks.notes.emplace_back(
            "--correlation counts grid points; give a unit for a distance, as in 500km");
    }
    return prior;
}

std::string Quantity::per_unit_of(const Variable& variable) const {
    return units.empty() && variable.units.empty()
               ? ""
               : fmt::format("({}) / ({})", units.empty() ? "quantity" : units,
                             variable.units.empty() ? "1" : variable.units);
}

Quantity quantity_of(const State& state, const std::string& name, const PerEntry& weights,
                     const Request& request, Remarks& remarks) {
    const Dataset& data = state.data();
    const auto stacked = std::ranges::find(request.stacked, name);
    const bool is_part = !state.named() && stacked != request.stacked.end();
    Quantity quantity{mask_of(state, request.region), ""};
    if (!weights.sources.empty()) {
        quantity.weights %= arma::vec(weights_or_zeros(state, weights)).replace(NAN, 0);
        quantity.weights(arma::find_nonfinite(arma::vec(data.values))).zeros();
    } else if (!state.named() && (name == "state" || (is_part && request.stacked.size() == 1))) {
        quantity.weights(arma::find_nonfinite(arma::vec(data.values))).zeros();
        quantity.weights /= arma::accu(quantity.weights);
    } else {
        quantity.weights =
            mean_weights(state, is_part ? std::to_string(stacked - request.stacked.begin()) : name,
                         request.region, remarks);
        quantity.units = state.called(name).empty() ? "" : state.called(name)[0]->units;
    }
    return quantity;
}

} // namespace wingbeat::fields
