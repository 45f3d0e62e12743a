// Sources with one number for each entry of the state, or for many entries at once.
#include "fields/counterparts.hpp"

namespace wingbeat::fields {
namespace {

/// The variable that is to serve for all of the state's, if there is one: once in each tile.
std::vector<Counterpart> one_for_all(const Sources& sources, const State& state,
                                     const std::string& name) {
    std::vector<Counterpart> found;
    for (const auto& source : sources) {
        for (const Variable& variable : source->variables()) {
            if (name.empty() ? variable.purpose != Purpose::coordinate : variable.name == name) {
                found.push_back({source.get(), &variable});
            }
        }
    }
    if (!name.empty() && found.empty()) {
        reject_missing(sources, name);
    }
    const auto is_twin = [&](auto& one) { return one.variable->name == found[0].variable->name; };
    const auto is_perturbed = [&](const Variable& one) {
        return one.is_called(found[0].variable->name);
    };
    const bool serves =
        !name.empty() ||
        (!found.empty() && all_of(found, is_twin) &&
         (sources[0]->named ? none_of(state.data().variables, is_perturbed) : found.size() == 1));
    return serves ? found : std::vector<Counterpart>();
}

const Counterpart& tile_for(const Variable& wanted, const std::vector<Counterpart>& tiles) {
    const auto own =
        tile_among(mapped(tiles, [](auto& one) { return one.source->stem(); }), wanted.file);
    require(own.has_value(),
            "several files beside {} hold '{}', and their names do not tell which is for '{}'",
            tiles[0].source->name, tiles[0].variable->name, wanted.name);
    return tiles[*own];
}

/// Once it has fitted one variable exactly, it is known to be on the state's grid, and the
/// staggered and surface variables take what is nearby.
Values read_for_all(const std::vector<Counterpart>& tiles, const State& state, Measure measure) {
    const Variables& variables = state.data().variables;
    const Variable& given = *tiles[0].variable;
    std::vector<Values> parts(variables.size());
    std::exception_ptr misfit;
    for (std::size_t index = 0; index < parts.size(); ++index) {
        try {
            parts[index] =
                tile_for(variables[index], tiles).read_as(variables[index], measure, Fit::repeated);
        } catch (const std::invalid_argument&) {
            misfit = misfit ? misfit : std::current_exception();
        }
    }
    if (all_of(parts, &Values::empty)) {
        std::rethrow_exception(misfit);
    }
    const bool profile =
        measure == Measure::number && given.rank() == 1 &&
        (given.dimension_of(Axis::level) ||
         (given.dimensions.empty() && given.shape.size() > 1 && given.shape[0] > 1));
    Values values;
    for (std::size_t index = 0; index < parts.size(); ++index) {
        const Variable& wanted = variables[index];
        if (parts[index].empty()) {
            const bool surface = wanted.rank() < 3 && wanted.length_of(Axis::level) == 1;
            parts[index] = profile && surface
                               ? Values(wanted.size(), 1)
                               : tile_for(wanted, tiles).read_as(wanted, measure, Fit::nearby);
        }
        append(values, parts[index]);
    }
    return values;
}

/// A plain array that covers the whole state: flat, or as all the variables in a stack.
std::optional<Values> read_joint(const Counterpart& source, const State& state) {
    if (source.variable->shape == Shape{state.size()}) {
        return source.source->field(*source.variable).values;
    }
    try {
        return source.read_as({.shape = state.shape()}, Measure::number, Fit::repeated);
    } catch (const std::invalid_argument&) {
        return std::nullopt;
    }
}

Values not_negative(const State& state, const PerEntry& given, Measure measure, const char* what,
                    Remarks& remarks) {
    Values values = per_entry(state, given, measure);
    const Source& source = *given.sources[0];
    std::size_t gaps = 0;
    for (std::size_t entry = 0; entry < values.size(); ++entry) {
        double& value = values[entry];
        if (state.missing(entry) || (std::isnan(value) && (source.named || source.masked))) {
            gaps += state.missing(entry) ? 0 : 1;
            value = 0;
        } else if (!std::isfinite(value) || value < 0) {
            reject("{} must be finite and not negative, but {} has {} at {}", what, source.name,
                   std::isnan(value) ? "NaN" : fmt::format("{}", value),
                   state.data().place_of(entry));
        }
    }
    if (gaps > 0) {
        remarks.warn("{} has fill values at {} points of the state, which count as {} of 0",
                     source.name, gaps, what);
    }
    return values;
}

} // namespace

Values per_entry(const State& state, const PerEntry& given, Measure measure, bool partial) {
    const auto matches = [&](const Variable& one) {
        return counterparts(given.sources, state.catalogue(), one);
    };
    partial = partial && state.named() && given.sources[0]->named && given.variable.empty() &&
              any_of(state.data().variables, [&](auto& one) { return !matches(one).empty(); });
    if (const auto tiles = one_for_all(given.sources, state, given.variable);
        !partial && !tiles.empty()) {
        auto joint = tiles[0].source->named ? std::nullopt : read_joint(tiles[0], state);
        return joint ? std::move(*joint) : read_for_all(tiles, state, measure);
    }
    Values values;
    for (const Variable& wanted : state.data().variables) {
        const std::vector<Counterpart> found = matches(wanted);
        if (found.empty() && !partial) {
            reject_missing(given.sources, wanted.name,
                           ". FILE:VARIABLE names one that serves for all");
        }
        append(values, found.empty() ? Values(wanted.size())
                                     : found[0].read_as(wanted, measure, Fit::repeated));
    }
    return values;
}

Values weights_in(const State& state, const PerEntry& given, Remarks& remarks) {
    return not_negative(state, given, Measure::number, "weights", remarks);
}

Values errors_in(const State& state, const PerEntry& given, Remarks& remarks) {
    return not_negative(state, given, Measure::difference, "errors", remarks);
}

} // namespace wingbeat::fields
