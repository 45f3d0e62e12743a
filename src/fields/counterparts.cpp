#include "fields/counterparts.hpp"

#include "fields/time.hpp"
#include "fields/units.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <sstream>

namespace wingbeat::fields {
namespace {

/// As "tile1" is in "day2.tile1", but not in "tile12".
bool is_named_after(const Source& source, const std::string& stem) {
    const std::string name = source.stem();
    const auto goes_on = [&](std::size_t at) {
        return at < name.size() && std::isalnum(static_cast<unsigned char>(name[at])) != 0;
    };
    const std::size_t at = name.find(stem);
    return at != std::string::npos && !goes_on(at - 1) && !goes_on(at + stem.size());
}

template <class Test> const Variable* only(const Source& source, Test test) {
    const std::vector<Variable>& all = source.variables();
    return std::ranges::count_if(all, test) == 1 ? &*std::ranges::find_if(all, test) : nullptr;
}

/// A GRIB variable's name depends on what else is in its file, and this does not.
std::string grib_identity(const Variable& variable) {
    return variable.attribute("GRIB_shortName") + variable.attribute("GRIB_typeOfLevel");
}

const Variable* by_name(const Source& source, const Variable& wanted) {
    if (!wanted.file.empty()) {
        const Variable* whole = find_near(source.variables(), wanted.name);
        if (whole != nullptr || !is_named_after(source, wanted.file)) {
            return whole;
        }
    }
    const Variable* named = source.own(wanted);
    if (grib_identity(wanted).empty() || (named != nullptr && grib_identity(*named).empty())) {
        return named;
    }
    const auto alike = [&](auto& one) { return grib_identity(one) == grib_identity(wanted); };
    const Variable* same = only(source, [&](const Variable& one) {
        return alike(one) && statistic_over_time(one) == statistic_over_time(wanted);
    });
    return same ? same : named && alike(*named) ? named : only(source, alike);
}

/// A variable that has the name of another of the state's stands for no other.
const Variable* by_likeness(const Source& source, const std::vector<Variable>& catalogue,
                            const Variable& wanted) {
    if (catalogue.size() == 1 && catalogue[0].dimensions.empty()) {
        const Variable* field =
            only(source, [](auto& one) { return one.purpose == Purpose::field; });
        field = field ? field
                      : only(source, [](auto& one) { return one.purpose != Purpose::coordinate; });
        internal::require(field != nullptr, "{} must have one variable to go with an array",
                          source.name);
        return field;
    }
    const auto unique = [&](const auto& key) -> const Variable* {
        const auto alike = [&](const Variable& one) { return key(one) == key(wanted); };
        const auto rival = [&](auto& one) { return alike(one) && one.shape == wanted.shape; };
        const bool clear = !key(wanted).empty() && std::ranges::count_if(catalogue, rival) <= 1;
        return only(source, [&](const Variable& one) {
            return clear && alike(one) && find_near(catalogue, one.name) == nullptr &&
                   (grib_identity(one).empty() || grib_identity(wanted).empty());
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
    const auto times = [](const Variable& variable) {
        const auto time = variable.dimension_of(Axis::time);
        return time ? variable.shape[*time] : 1;
    };
    if (rank <= wanted_rank && (stack != Axis::time || times(given) == 1 || times(wanted) > 1 ||
                                wanted.dimensions.empty())) {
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
    const auto own = wanted.place_of(given.dimensions[first]);
    const bool spare = !own || wanted.shape[*own] == 1;
    return stack == Axis::time && spare && given.axis(first) == Axis::other ? std::optional(first)
                                                                            : std::nullopt;
}

} // namespace

Values Counterpart::read_as(const Variable& wanted, Measure measure, Fit fit) const {
    Field field = source->field(*variable, slice);
    try {
        internal::require(field.values.size() == field.about.size(), "it does not hold numbers");
        const auto change =
            measure == Measure::number ? Conversion{} : conversion(*variable, wanted);
        if (!change) {
            internal::reject("its units '{}' cannot be converted to the state's '{}'",
                             variable->units, wanted.units);
        }
        if (change->scale != 1 || change->offset != 0) {
            const double offset = measure == Measure::value ? change->offset : 0;
            std::ranges::for_each(field.values, [&](double& x) { x = x * change->scale + offset; });
        }
        return matched(std::move(field), wanted, fit);
    } catch (const std::invalid_argument& cause) {
        internal::reject("{}{} does not fit {}: {}", source->name,
                         source->named ? fmt::format(": '{}'", variable->name) : "",
                         wanted.dimensions.empty() ? "the state" : fmt::format("'{}'", wanted.name),
                         cause.what());
    }
}

std::vector<Variable> wanted_from(const Sources& sources, const State& state) {
    const std::vector<Variable>& variables = state.data().variables;
    const bool joint = std::ranges::all_of(sources, [&](const auto& source) {
        return !source->named && std::ranges::none_of(variables, [&](const Variable& one) {
            return !one.file.empty() && is_named_after(*source, one.file);
        });
    });
    return joint ? std::vector{Variable{.shape = state.shape()}} : variables;
}

std::vector<Counterpart> counterparts(const Sources& sources,
                                      const std::vector<Variable>& catalogue,
                                      const Variable& wanted) {
    // An array beside named variables, such as a log of numbers, stands for none of them.
    const bool arrays = wanted.dimensions.empty() || std::ranges::none_of(sources, &Source::named);
    std::vector<Counterpart> found;
    for (const bool exact : {true, false}) {
        for (const auto& source : sources) {
            const Variable* variable = !source->named && !(arrays && exact) ? nullptr
                                       : exact ? by_name(*source, wanted)
                                               : by_likeness(*source, catalogue, wanted);
            if (variable != nullptr) {
                found.push_back({source.get(), variable});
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
    std::vector<Counterpart> parts(checked_size({given.shape[*dimension]}, whole.source->name),
                                   whole);
    for (std::size_t index = 0; index < parts.size(); ++index) {
        parts[index].slice.indices[given.dimensions.empty() ? "" : given.dimensions[*dimension]] =
            index;
    }
    return parts;
}

std::string list_of_variables(const Names& names) {
    std::string text;
    for (const std::string& name : names) {
        text += text.empty() ? "" : " ";
        for (const unsigned char letter : name) {
            text += letter > '%' && letter <= '~' ? std::string(1, static_cast<char>(letter))
                                                  : fmt::format("%{:02x}", letter);
        }
    }
    return text;
}

Names variables_listed_in(const Source& array) {
    Names names;
    std::istringstream words(
        array.variables().empty() ? "" : array.variables()[0].attribute("variables"));
    for (std::string name; words >> name; names.push_back(name)) {
        for (std::size_t at = 0; (at = name.find('%', at)) != std::string::npos; ++at) {
            name.replace(
                at, 3, 1,
                static_cast<char>(std::strtol(name.substr(at + 1, 2).c_str(), nullptr, 16)));
        }
    }
    return names;
}

} // namespace wingbeat::fields
