#include "cli/built_in.hpp"

#include "wingbeat/support/require.hpp"

namespace wingbeat::cli {

Option& BuiltInOptions::declare(Parser& parser) {
    Names names;
    for (const models::BuiltIn& model : models::built_in_models()) {
        names.push_back(model.name);
    }
    parser.group = "A built-in model";
    Option& model = parser.choice("--model", name_, names, "A built-in model").common();
    parser.positive("--time", time_, "Its window").needs("--model").common();
    parser.count("--records", records_, "Give the state at N equally spaced times")
        .needs("--model");
    parser.positive("--dt", settings_.dt, "The longest time step (0.01)").needs("--model");
    parser.number("--forcing", settings_.forcing, "F of lorenz96 (8)").needs("--model");
    parser.choice("--setup", settings_.setup, {"physical", "paper"}, "Of shallow-water (physical)")
        .needs("--model");
    return model;
}

std::string BuiltInOptions::description() const {
    return fmt::format("{} {} {} {} {}", name_, time_, settings_.dt, settings_.forcing,
                       settings_.setup);
}

Names BuiltInOptions::variables_in(const Path& path, const Names& given) const {
    if (!chosen() || !given.empty() || !io::format_of(io::files_in({path}).front()).named) {
        return given;
    }
    // A single field may have any name.
    return variables().size() > 1 ? variables() : given;
}

/// The step shrinks if it has to, to end on the time exactly.
models::Settings BuiltInOptions::settings_for(double time) const {
    models::Settings settings = settings_;
    const double steps = std::ceil(time / settings.dt * (1 - 1e-12));
    internal::require(steps >= 1 && steps < 1e12, "--time {} would take {:g} steps of {}", time,
                      steps, settings.dt);
    settings.steps = static_cast<std::size_t>(steps);
    settings.dt = std::abs(steps * settings.dt - time) < 1e-9 * time ? settings.dt : time / steps;
    return settings;
}

Problem BuiltInOptions::problem(const io::StateFile& state, std::size_t threads,
                                bool adjoint) const {
    internal::require(time_ > 0, "--model needs --time, the length of the window");
    const io::Dataset& data = state.data();
    for (std::size_t entry = 0; entry < state.size(); ++entry) {
        if (!std::isfinite(data.values[entry])) {
            internal::reject(
                "{} needs a number at every point, but {} has NaN, Inf or a fill value at {}",
                name_, state.path().string(), data.place_of(entry));
        }
    }
    const std::size_t intervals = std::max<std::size_t>(records_, 1);
    io::checked_size({intervals, state.size()}, "each forecast");
    models::Settings settings = settings_for(time_ / static_cast<double>(intervals));
    settings.threads = threads;
    const auto problem_of = [&] {
        return models::built_in_named(name_).problem(settings, data.values,
                                                     io::squeezed(state.shape()));
    };
    const Model interval = problem_of().model;
    settings.steps *= intervals;
    settings.adjoint = adjoint;
    Problem problem = problem_of();
    problem.records = records_ > 0 ? models::recording(interval, records_) : RecordingModel();
    return problem;
}

io::Dataset BuiltInOptions::spun_up_state(std::size_t size, std::uint64_t seed) const {
    constexpr double default_time = 15;
    const models::BuiltIn& model = models::built_in_named(name_);
    io::checked_size({std::max<std::size_t>(size, 1)}, "the state");
    const models::SpunUp state =
        model.spun_up(settings_for(time_ > 0 ? time_ : default_time), size, seed);
    io::Dataset data{.values = {state.values.begin(), state.values.end()}};
    for (const std::string& name : model.variables) {
        data.variables.push_back({name, state.shape, state.dimensions});
    }
    return data;
}

} // namespace wingbeat::cli
