#include "models/built_in.hpp"

#include <sstream>

namespace wingbeat::models {
namespace {

double plain_time(const Choice& choice, const std::string& text, const std::string& option) {
    const Duration time(text, option);
    internal::require(!time.unit,
                      "{} counts time in its own units, so {} takes a plain number, not '{}'",
                      choice.name, option, text);
    return time.number;
}

/// The step shrinks if it has to, to end on the time exactly.
Settings settings_for(const Choice& choice, double time) {
    internal::require(choice.truncation == 0, "{} has no --truncation", choice.name);
    Settings settings{.threads = choice.threads, .forcing = choice.forcing, .setup = choice.setup};
    settings.dt = choice.dt.empty() ? settings.dt : plain_time(choice, choice.dt, "--dt");
    const double steps = std::ceil(time / settings.dt * (1 - 1e-12));
    internal::require(steps >= 1 && steps < 1e12, "--time {} would take {:g} steps of {}", time,
                      steps, settings.dt);
    settings.steps = static_cast<std::size_t>(steps);
    settings.dt = std::abs(steps * settings.dt - time) < 1e-9 * time ? settings.dt : time / steps;
    return settings;
}

void require_numbers(const Choice& choice, const fields::State& state) {
    for (std::size_t entry = 0; entry < state.size(); ++entry) {
        if (!std::isfinite(state.data().values[entry])) {
            internal::reject(
                "{} needs a number at every point, but {} has NaN, Inf or a fill value at {}",
                choice.name, state.name(), state.data().place_of(entry));
        }
    }
}

} // namespace

BuiltIn::BuiltIn(std::string model_name, fields::Names names,
                 Problem (*problem_of)(const Settings&, std::span<const double>, const Shape&),
                 SpunUp (*spin_up)(const Settings&, std::size_t, std::uint64_t))
    : name(std::move(model_name)), variables(names) {
    problem = [problem_of](const Choice& choice, const fields::State& state, fields::Remarks&) {
        internal::require(!choice.time.empty(), "--model needs --time, the length of the window");
        require_numbers(choice, state);
        const std::size_t intervals = std::max<std::size_t>(choice.records, 1);
        fields::checked_size({intervals, state.size()}, "each forecast");
        Settings settings = settings_for(choice, plain_time(choice, choice.time, "--time") /
                                                     static_cast<double>(intervals));
        const Shape shape = fields::squeezed(state.shape());
        const Model interval = problem_of(settings, state.data().values, shape).model;
        settings.steps *= intervals;
        settings.adjoint = choice.adjoint;
        Problem whole = problem_of(settings, state.data().values, shape);
        whole.records = choice.records > 0 ? recording(interval, intervals) : RecordingModel();
        whole.window = static_cast<double>(settings.steps) * settings.dt;
        return whole;
    };
    spun_up = [spin_up, names = std::move(names)](const Choice& choice, std::size_t size,
                                                  std::uint64_t seed) {
        constexpr double default_time = 15;
        fields::checked_size({std::max<std::size_t>(size, 1)}, "the state");
        const double time =
            choice.time.empty() ? default_time : plain_time(choice, choice.time, "--time");
        const SpunUp state = spin_up(settings_for(choice, time), size, seed);
        fields::Dataset data{.values = {state.values.begin(), state.values.end()}};
        for (const std::string& variable : names) {
            data.variables.push_back({variable, state.shape, state.dimensions});
        }
        return data;
    };
}

Duration::Duration(const std::string& text, const std::string& option) {
    static const std::map<std::string, double> units{
        {"s", 1}, {"min", 60}, {"h", 3600}, {"d", 86400}};
    std::istringstream stream(text);
    stream.imbue(std::locale::classic());
    std::string name, rest;
    const bool read = static_cast<bool>(stream >> number);
    stream >> name >> rest;
    internal::require(read && number > 0 && rest.empty() && (name.empty() || units.contains(name)),
                      "{} needs a positive number or, for an atmosphere, a time such as 24h, 2d or "
                      "90min, not '{}'",
                      option, text);
    unit = name.empty() ? std::nullopt : std::optional(units.at(name));
}

BuiltIn lorenz96_entry(), shallow_water_entry(), atmosphere_entry();

const std::vector<BuiltIn>& built_in_models() {
    static const std::vector<BuiltIn> table{lorenz96_entry(), shallow_water_entry(),
                                            atmosphere_entry()};
    return table;
}

const BuiltIn& built_in_named(std::string_view name) {
    const auto found = std::ranges::find(built_in_models(), name, &BuiltIn::name);
    internal::require(found != built_in_models().end(), "there is no built-in model '{}'", name);
    return *found;
}

} // namespace wingbeat::models
