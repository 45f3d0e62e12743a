// Files with one number for each entry of the state, or for many entries at once.
#include "formats/companions.hpp"
#include "formats/counterparts.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>

namespace wingbeat::io {
namespace {

/// The variable that is to serve for all of the state's, if there is one.
std::optional<Counterpart> one_for_all(const std::vector<OpenFile>& files, const StateFile& state,
                                       const std::string& name) {
    std::vector<Counterpart> found;
    for (const OpenFile& file : files) {
        for (const Variable& variable : file.variables()) {
            if (name.empty() ? variable.purpose != Purpose::coordinate : variable.name == name) {
                found.push_back({&file, &variable});
            }
        }
    }
    if (!name.empty() && found.empty()) {
        reject_missing(files, name);
    }
    const bool serves =
        !name.empty() ||
        (found.size() == 1 &&
         (!files[0].format->named || !find_near(state.data().variables, found[0].variable->name)));
    return serves ? std::optional(found[0]) : std::nullopt;
}

/// Once it has fitted one variable exactly, it is known to be on the state's grid, and the
/// staggered and surface variables take what is nearby.
Values read_for_all(const Counterpart& source, const StateFile& state, Quantity quantity) {
    const std::vector<Variable>& variables = state.data().variables;
    const Variable& given = *source.variable;
    std::vector<Values> parts(variables.size());
    std::exception_ptr misfit;
    for (std::size_t index = 0; index < parts.size(); ++index) {
        try {
            parts[index] = source.read_as(variables[index], quantity, Fit::repeated);
        } catch (const std::invalid_argument&) {
            misfit = misfit ? misfit : std::current_exception();
        }
    }
    if (std::ranges::all_of(parts, &Values::empty)) {
        std::rethrow_exception(misfit);
    }
    const bool profile =
        quantity == Quantity::number && squeezed(given.shape).size() == 1 &&
        (given.dimension_of(Axis::level) ||
         (given.dimensions.empty() && given.shape.size() > 1 && given.shape[0] > 1));
    Values values;
    for (std::size_t index = 0; index < parts.size(); ++index) {
        const Variable& wanted = variables[index];
        if (parts[index].empty()) {
            const auto level = wanted.dimension_of(Axis::level);
            const bool surface =
                squeezed(wanted.shape).size() < 3 && (!level || wanted.shape[*level] == 1);
            parts[index] = profile && surface ? Values(wanted.size(), 1)
                                              : source.read_as(wanted, quantity, Fit::nearby);
        }
        values.insert(values.end(), parts[index].begin(), parts[index].end());
    }
    return values;
}

/// A plain array that covers the whole state: flat, or as all the variables in a stack.
std::optional<Values> read_joint(const Counterpart& source, const StateFile& state) {
    if (source.variable->shape == Shape{state.size()}) {
        return source.file->read(*source.variable, {}).values;
    }
    try {
        return source.read_as({.shape = state.shape()}, Quantity::number, Fit::repeated);
    } catch (const std::invalid_argument&) {
        return std::nullopt;
    }
}

Values read_per_entry(const StateFile& state, const Path& path, Quantity quantity) {
    const Path file = file_of(path);
    const std::string name = file == path ? "" : path.string().substr(file.string().size() + 1);
    const std::vector<OpenFile> files = open_all({file}, Expected{state.shape()});
    if (const std::optional<Counterpart> source = one_for_all(files, state, name)) {
        std::optional<Values> joint;
        if (!source->file->format->named) {
            joint = read_joint(*source, state);
        }
        return joint ? std::move(*joint) : read_for_all(*source, state, quantity);
    }
    Values values;
    for (const Variable& wanted : state.data().variables) {
        const std::vector<Counterpart> found = counterparts(files, state, wanted);
        if (found.empty()) {
            reject_missing(files, wanted.name, ". FILE:VARIABLE names one that serves for all");
        }
        const Values part = found.front().read_as(wanted, quantity, Fit::repeated);
        values.insert(values.end(), part.begin(), part.end());
    }
    return values;
}

} // namespace

Path file_of(const Path& path) {
    const std::size_t colon = path.string().rfind(':');
    std::error_code absent;
    return colon == std::string::npos || exists(path, absent)
               ? path
               : Path(path.string().substr(0, colon));
}

Values read_weights(const StateFile& state, const Path& path) {
    return read_per_entry(state, path, Quantity::number);
}

Values read_errors(const StateFile& state, const Path& path) {
    return read_per_entry(state, path, Quantity::difference);
}

} // namespace wingbeat::io
