#include "formats/counterparts.hpp"

#include "formats/units.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace wingbeat::io {
namespace {

/// As "tile1" is in "day2.tile1", but not in "tile12".
bool is_named_after(const OpenFile& file, const std::string& stem) {
    const std::string name = file.path.stem();
    const auto goes_on = [&](std::size_t at) {
        return at < name.size() && std::isalnum(static_cast<unsigned char>(name[at])) != 0;
    };
    const std::size_t at = name.find(stem);
    return at != std::string::npos && !goes_on(at - 1) && !goes_on(at + stem.size());
}

template <class Test> const Variable* only(const OpenFile& file, Test test) {
    const std::vector<Variable>& all = file.variables();
    return std::ranges::count_if(all, test) == 1 ? &*std::ranges::find_if(all, test) : nullptr;
}

const Variable* by_name(const OpenFile& file, const Variable& wanted) {
    if (!wanted.file.empty()) {
        return is_named_after(file, wanted.file) ? file.own(wanted)
                                                 : find_near(file.variables(), wanted.name);
    }
    return file.own(wanted);
}

/// A variable that has the name of another of the state's stands for no other.
const Variable* by_likeness(const OpenFile& file, const StateFile& state, const Variable& wanted) {
    if (!state.named()) {
        const Variable* field = only(file, [](auto& one) { return one.purpose == Purpose::field; });
        field = field ? field
                      : only(file, [](auto& one) { return one.purpose != Purpose::coordinate; });
        internal::require(field != nullptr, "{} must have one variable to go with an array",
                          file.path.string());
        return field;
    }
    const auto unique = [&](const auto& key) -> const Variable* {
        const auto alike = [&](const Variable& one) { return key(one) == key(wanted); };
        const bool clear =
            !key(wanted).empty() && std::ranges::count_if(state.data().variables, alike) <= 1;
        return only(file, [&](const Variable& one) {
            return clear && alike(one) && find_near(state.catalogue(), one.name) == nullptr;
        });
    };
    const Variable* found = unique([](const Variable& one) { return one.short_name(); });
    return found ? found
                 : unique([](const Variable& one) { return one.attribute("standard_name"); });
}

std::optional<std::size_t> stack_dimension(const Variable& given, const Variable& wanted,
                                           Axis stack) {
    const std::size_t rank = squeezed(given.shape).size();
    const std::size_t wanted_rank = squeezed(wanted.shape).size();
    if (given.dimensions.empty()) {
        const bool fits = rank > 0 && squeezed({given.shape.begin() + 1, given.shape.end()}) ==
                                          squeezed(wanted.shape);
        return fits ? std::optional<std::size_t>(0) : std::nullopt;
    }
    if (rank <= wanted_rank) {
        return std::nullopt;
    }
    if (stack == Axis::member && given.dimensions[0] == member_dimension) {
        return 0;
    }
    if (const auto known = given.dimension_of(stack); known && given.shape[*known] > 1) {
        return known;
    }
    const auto first = static_cast<std::size_t>(
        std::ranges::find_if(given.shape, [](std::size_t length) { return length != 1; }) -
        given.shape.begin());
    const bool spare = wanted.dimensions.empty() ||
                       Slice{given.dimensions[first]}.of(wanted).size() == wanted.size();
    return stack == Axis::time && spare && given.axis(first) == Axis::other ? std::optional(first)
                                                                            : std::nullopt;
}

} // namespace

Values Counterpart::read_as(const Variable& wanted, Quantity quantity, Fit fit) const {
    Field field = file->read(*variable, slice);
    try {
        const auto change =
            quantity == Quantity::number ? Conversion{} : conversion(variable->units, wanted.units);
        if (!change) {
            internal::reject("its units '{}' cannot be converted to the state's '{}'",
                             variable->units, wanted.units);
        }
        if (change->scale != 1 || change->offset != 0) {
            const double offset = quantity == Quantity::value ? change->offset : 0;
            std::ranges::for_each(field.values, [&](double& x) { x = x * change->scale + offset; });
        }
        return matched(std::move(field), wanted, fit);
    } catch (const std::invalid_argument& cause) {
        internal::reject("{}{} does not fit {}: {}", file->path.string(),
                         file->format->named ? fmt::format(": '{}'", variable->name) : "",
                         wanted.dimensions.empty() ? "the state" : fmt::format("'{}'", wanted.name),
                         cause.what());
    }
}

std::vector<Variable> wanted_from(const std::vector<OpenFile>& files, const StateFile& state) {
    const std::vector<Variable>& variables = state.data().variables;
    const bool joint = std::ranges::all_of(files, [&](const OpenFile& file) {
        return !file.format->named && std::ranges::none_of(variables, [&](const Variable& one) {
            return !one.file.empty() && is_named_after(file, one.file);
        });
    });
    return joint ? std::vector{Variable{.shape = state.shape()}} : variables;
}

std::vector<Counterpart> counterparts(const std::vector<OpenFile>& files, const StateFile& state,
                                      const Variable& wanted) {
    std::vector<Counterpart> found;
    for (const bool exact : {true, false}) {
        for (const OpenFile& file : files) {
            const Variable* variable = exact                ? by_name(file, wanted)
                                       : file.format->named ? by_likeness(file, state, wanted)
                                                            : nullptr;
            if (variable != nullptr) {
                found.push_back({&file, variable});
            }
        }
        if (!found.empty()) {
            break;
        }
    }
    return found;
}

std::vector<Counterpart> unstacked(const Counterpart& whole, const Variable& wanted, Axis stack) {
    const Variable& given = *whole.variable;
    const std::optional<std::size_t> dimension = stack_dimension(given, wanted, stack);
    if (!dimension) {
        return {whole};
    }
    checked_size({given.shape[*dimension]}, whole.file->path.string());
    std::vector<Counterpart> parts;
    for (std::size_t index = 0; index < given.shape[*dimension]; ++index) {
        parts.push_back(
            {whole.file, whole.variable,
             Slice{given.dimensions.empty() ? "" : given.dimensions[*dimension], index}});
    }
    return parts;
}

} // namespace wingbeat::io
