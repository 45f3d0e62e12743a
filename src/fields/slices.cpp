// Which time and which member of each source are the state.
#include "fields/selection.hpp"
#include "fields/time.hpp"

namespace wingbeat::fields {
namespace {

/// One variable's times or members.
struct Stack {
    std::string source{};
    std::string dimension{};
    std::size_t count = 1;
    Clock labels{}; ///< The times, or the numbers of the members. May be empty.
};

/// Failing a time, the first axis holds the records of an array, or by its name.
std::optional<Stack> stack_of(const Source& source, const Variable& variable, Axis kind) {
    std::optional<std::size_t> place = variable.dimension_of(kind);
    if (!place && kind == Axis::time && variable.shape.size() > 1 &&
        variable.axis(0) == Axis::other &&
        (variable.dimensions.empty() ||
         is_like(variable.dimensions[0], "*step* *rec* n nt day* month*"))) {
        place = 0;
    }
    if (!place) {
        return std::nullopt;
    }
    const Field* along = variable.coordinate_along(*place);
    Stack stack{source.name, variable.dimensions.empty() ? "" : variable.dimensions[*place],
                variable.shape[*place],
                kind == Axis::time ? clock_of(variable) : Clock{along ? along->values : Values()}};
    const Values& labels = stack.labels.times;
    if (labels.size() != stack.count || std::ranges::adjacent_find(labels) != labels.end()) {
        stack.labels = {};
    }
    return stack;
}

Stack longest_stack(const std::vector<State::Part>& parts, Axis kind, bool with_arrays) {
    Stack longest{parts[0].source->name};
    for (const State::Part& part : parts) {
        for (const Variable& variable : part.variables) {
            const auto stack = stack_of(*part.source, variable, kind);
            if (stack && (part.source->named || with_arrays) &&
                (stack->count > longest.count || stack->count == 0)) {
                longest = *stack;
            }
        }
    }
    require(longest.count > 0, "{} holds no values: it has no {} yet", longest.source,
            kind == Axis::time ? "times" : "members");
    return longest;
}

/// The same time or member as `index` of `main`: by its label, or else by its place.
std::optional<std::size_t> index_in(const Stack& stack, const Stack& main, std::size_t index) {
    if (stack.labels.times.empty() || main.labels.times.empty() ||
        stack.labels.units != main.labels.units) {
        return stack.count == main.count ? std::optional(index) : std::nullopt;
    }
    return stack.labels.index_at(main.labels, index);
}

/// Each variable may have a dimension of its own for this.
void cut(std::vector<State::Part>& parts, Axis kind, const Stack& main, long chosen) {
    const char* noun = kind == Axis::time ? "time" : "member";
    const auto count = static_cast<long>(main.count);
    require(chosen >= -count && chosen < count, "there is no {} {}: {} holds {}, counted from 0",
            kind == Axis::time ? "record" : noun, chosen, main.source,
            count == 1 ? fmt::format("one {}", noun) : fmt::format("{} {}s", count, noun));
    for (State::Part& part : parts) {
        for (const Variable& variable : part.source->variables()) {
            const bool used = contains(part.variables, variable.name, &Variable::name);
            const auto stack = stack_of(*part.source, variable, kind);
            if (!stack || (!used && (variable.purpose == Purpose::coordinate ||
                                     !variable.dimension_of(kind)))) {
                continue;
            }
            const auto index =
                index_in(*stack, main, static_cast<std::size_t>(chosen + (chosen < 0 ? count : 0)));
            require(index || !used || stack->count == 1,
                    "{}: '{}' lacks the chosen {} along its dimension '{}'; choose "
                    "another, or leave it out by --variables",
                    stack->source, variable.name, noun, stack->dimension);
            if (index || stack->count == 1) {
                part.slice.indices[stack->dimension] = index.value_or(0);
            }
        }
    }
}

void warn_of_mixed_times(const std::vector<State::Part>& parts, Remarks& remarks) {
    Clock first;
    std::string name;
    for (const State::Part& part : parts) {
        for (const Variable& variable : part.variables) {
            const Clock clock = clock_of(part.slice.of(variable));
            if (clock.times.size() == 1 && first.times.empty()) {
                first = clock;
                name = variable.name;
            } else if (clock.times.size() == 1 && clock.units == first.units &&
                       std::abs(clock.times[0] - first.times[0]) >
                           clock.rounding + first.rounding) {
                remarks.warn("'{}' in {} holds another time than '{}', and both count "
                             "as one state; --variables chooses",
                             variable.name, part.source->name, name);
                return;
            }
        }
    }
}

} // namespace

void choose_slices(std::vector<State::Part>& parts, const Selection& selection, Remarks& remarks) {
    const Stack members = longest_stack(parts, Axis::member, false);
    if (selection.member) {
        cut(parts, Axis::member, members, *selection.member);
    } else if (members.count > 1) {
        remarks.warn("{} holds {} members of an ensemble, and all of them count as one "
                     "state; --member chooses one",
                     members.source, members.count);
    }
    const bool asked = selection.record || selection.times == Times::last;
    const Stack times = longest_stack(parts, Axis::time, asked);
    const Values& dates = times.labels.times;
    const bool pair = !asked && selection.times == Times::usual && dates.size() == 2;
    if (selection.record) {
        cut(parts, Axis::time, times, *selection.record);
    }
    for_each(parts, [](State::Part& part) { part.input = part.slice; });
    if (!selection.record && (asked || pair) && times.count > 1) {
        cut(parts, Axis::time, times,
            dates.empty() ? -1 : std::ranges::max_element(dates) - dates.begin());
    }
    if (!asked && selection.times == Times::usual && times.count > 1) {
        remarks.warn(
            "{} holds {} times, {}; --perturb-times last or all settles that, and --record takes "
            "one time alone",
            times.source, times.count,
            pair ? "so the last is perturbed and the model gets both"
                 : "and all of them count as one state");
    }
    warn_of_mixed_times(parts, remarks);
}

} // namespace wingbeat::fields
