#include "fields/counterparts.hpp"

#include "fields/time.hpp"
#include "fields/units.hpp"

namespace wingbeat::fields {
namespace {

/// As "tile1" is in "day2.tile1", but not in "tile12".
bool is_named_after(const Source& source, const std::string& stem) {
    const std::string name = source.stem();
    const std::size_t at = name.find(stem);
    return at != std::string::npos && !is_alnum_at(name, at - 1) &&
           !is_alnum_at(name, at + stem.size());
}

const Variable* only(const Source& source, const std::function<bool(const Variable&)>& test) {
    const Variables& all = source.variables();
    return std::ranges::count_if(all, test) == 1 ? find_in(all, true, test) : nullptr;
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
const Variable* by_likeness(const Source& source, const Variables& catalogue,
                            const Variable& wanted) {
    if (catalogue.size() == 1 && catalogue[0].dimensions.empty()) {
        const Variable* field =
            only(source, [](auto& one) { return one.purpose == Purpose::field; });
        field = field ? field
                      : only(source, [](auto& one) { return one.purpose != Purpose::coordinate; });
        require(field != nullptr, "{} must have one variable to go with an array", source.name);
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
    const Variable* found = unique(std::mem_fn(&Variable::short_name));
    return found ? found : unique(std::mem_fn(&Variable::standard_name));
}

std::optional<std::size_t> stack_dimension(const Variable& given, const Variable& wanted,
                                           Axis stack) {
    if (given.dimensions.empty()) {
        const bool fits =
            given.rank() > 0 &&
            squeezed({given.shape.begin() + 1, given.shape.end()}) == squeezed(wanted.shape);
        return fits ? std::optional<std::size_t>(0) : std::nullopt;
    }
    const bool more_times = stack == Axis::time && given.length_of(stack) != 1 &&
                            wanted.length_of(stack) <= 1 && !wanted.dimensions.empty();
    if (given.rank() <= wanted.rank() && !more_times) {
        return std::nullopt;
    }
    if (stack == Axis::member && given.dimensions[0] == member_dimension) {
        return 0;
    }
    if (given.length_of(stack) > 1) {
        return given.dimension_of(stack);
    }
    const std::size_t first = *index_of(given.shape, squeezed(given.shape).front());
    const auto own = wanted.place_of(given.dimensions[first]);
    const bool spare = !own || wanted.shape[*own] == 1;
    return stack == Axis::time && spare && given.axis(first) == Axis::other ? std::optional(first)
                                                                            : std::nullopt;
}

} // namespace

bool holds_as_one_array(const Sources& sources, const State& state) {
    return none_of(sources, [&](const auto& source) {
        return source->named || any_of(state.data().variables, [&](const Variable& one) {
                   return !one.file.empty() && is_named_after(*source, one.file);
               });
    });
}

Values Counterpart::read_as(const Variable& wanted, Measure measure, Fit fit) const {
    Field field = source->field(*variable, slice);
    try {
        require(field.values.size() == field.about.size(), "it does not hold numbers");
        const auto change =
            measure == Measure::number ? Conversion{} : conversion(*variable, wanted);
        require(change.has_value(), "its units '{}' cannot be converted to the state's '{}'",
                variable->units, wanted.units);
        Conversion{change->scale, measure == Measure::value ? change->offset : 0}.apply(
            field.values);
        return matched(std::move(field), wanted, fit);
    } catch (const std::invalid_argument& cause) {
        reject("{}{} does not fit {}: {}", source->name,
               source->named ? fmt::format(": '{}'", variable->name) : "",
               wanted.dimensions.empty() ? "the state"
                                         : fmt::format("the state's '{}'", wanted.name),
               cause.what());
    }
}

std::vector<Counterpart> counterparts(const Sources& sources, const Variables& catalogue,
                                      const Variable& wanted) {
    // An array beside named variables, such as a log of numbers, stands for none of them.
    const bool arrays = wanted.dimensions.empty() || none_of(sources, &Source::named);
    std::vector<Counterpart> found;
    const auto add = [&](Source& source, const Variable* variable) {
        if (variable != nullptr) {
            found.push_back({&source, variable});
        }
    };
    for (const auto& source : sources) {
        add(*source, source->named || arrays ? by_name(*source, wanted) : nullptr);
    }
    for (const auto& source : found.empty() ? sources : Sources()) {
        add(*source, source->named ? by_likeness(*source, catalogue, wanted) : nullptr);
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
    const std::string list =
        array.variables().empty() ? "" : array.variables()[0].attribute("variables");
    for (const std::string_view word : words_of(list)) {
        std::string& name = names.emplace_back(word);
        for (std::size_t at = 0; (at = name.find('%', at)) != std::string::npos; ++at) {
            name.replace(
                at, 3, 1,
                static_cast<char>(std::strtol(name.substr(at + 1, 2).c_str(), nullptr, 16)));
        }
    }
    return names;
}

} // namespace wingbeat::fields
