#include "cli/built_in.hpp"
#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/interrupt.hpp"
#include "cli/plot.hpp"
#include "cli/summary.hpp"
#include "cli/team.hpp"
#include "formats/netcdf/netcdf.hpp"
#include "runner/progress.hpp"
#include "runner/work_directory.hpp"
#include "wingbeat/errors.hpp"
#include "wingbeat/methods/rounding.hpp"
#include "wingbeat/support/require.hpp"
#include "wingbeat/support/resources.hpp"

#include <fmt/format.h>

namespace wingbeat::cli {
namespace {

std::span<const double> span_of(const arma::mat& matrix) {
    return {matrix.memptr(), matrix.n_elem};
}

io::StateFile state_of(const PerturbArguments& given) {
    return io::StateFile(given.state, variables_for(given.model, given.state, given.variables));
}

io::Forecaster forecaster_of(const PerturbArguments& given, const io::StateFile& state) {
    if (given.model.name.empty()) {
        return [program = io::outside_program(
                    state, {given.command, given.jobs, given.timeout, given.workdir})](
                   std::span<double> states, std::size_t first_run,
                   const std::function<void()>& while_waiting) {
            const InterruptGuard guard;
            program(states, first_run, [&] {
                InterruptGuard::check();
                while_waiting();
            });
            InterruptGuard::check();
        };
    }
    return [model = built_in_problem(given.model, state, given.jobs).model, size = state.size()](
               std::span<double> states, std::size_t, const std::function<void()>&) {
        // The built-in models work in place, so this makes no copy.
        const arma::mat forecasts =
            model(arma::mat(states.data(), size, states.size() / size, false));
        if (forecasts.memptr() != states.data()) {
            std::ranges::copy(forecasts, states.begin());
        }
    };
}

/// Numbers the runs. A change to most of the state that leaves no trace is a stale output.
Model model_of(io::Forecaster forecaster, const io::StateFile& state, std::size_t unknowns) {
    return [forecaster = std::move(forecaster), &state, unknowns, runs = std::size_t{0},
            control = std::string()](arma::mat states) mutable {
        const auto changed = std::transform_reduce(
            states.begin_col(0), states.end_col(0), state.data().values.begin(), std::size_t{0},
            std::plus(),
            [](double value, double origin) { return value < origin || value > origin ? 1U : 0U; });
        forecaster({states.memptr(), states.n_elem}, runs + 1, [] {});
        const std::string first = io::fingerprint(span_of(states).first(states.n_rows));
        if (first == control && 2 * changed > unknowns) {
            throw ModelError(fmt::format(
                "run {}: the forecast equals the control's to the last digit. The "
                "output is stale, the model ignores its input, or it rounds the amplitude away",
                runs + 1));
        }
        control = runs == 0 ? first : control;
        runs += states.n_cols;
        return states;
    };
}

Problem problem_of(const PerturbArguments& given, const io::StateFile& state, const Team& team) {
    const bool built_in = !given.model.name.empty();
    const Grid grid = grid_of(state, given.periodic);
    Problem problem =
        built_in ? built_in_problem(given.model, state, given.jobs) : Problem{.grid = grid};
    problem.state = state.data().values;
    problem.amplitude = given.amplitude;
    if (!problem.norm.transform || sets_weights(given.norm)) {
        problem.norm = {.weights = weights_of(given.norm, state)};
    }
    problem.norm.target = target_of(given.norm, state);
    const arma::vec& weights = problem.norm.weights;
    problem.model = model_of(team.share(forecaster_of(given, state), state.size()), state,
                             weights.is_empty() ? state.size() : arma::accu(weights > 0));
    return problem;
}

std::string check_rounding(const Problem& problem, const io::StateFile& state) {
    internal::Rounding rounding;
    const io::Dataset& data = state.data();
    for (std::size_t index = 0; index < data.variables.size(); ++index) {
        const std::span<const double> values = data.values_of(index);
        const std::span<const double> weights = span_of(problem.norm.weights);
        rounding.add(values,
                     weights.empty() ? weights
                                     : weights.subspan(data.offset_of(index), values.size()),
                     data.variables[index].storage == io::Storage::float32);
    }
    return rounding.check(problem.amplitude);
}

/// What is left for the library beside our copy of the state, and either a file in passing or the
/// scratch of a built-in model.
std::size_t memory_of(const PerturbArguments& given, const io::StateFile& state) {
    if (given.memory.empty()) {
        return 0;
    }
    const std::size_t limit = internal::parse_bytes(given.memory);
    const std::size_t own =
        (given.model.name.empty() ? 3 : 1 + 4 * given.jobs) * state.size() * sizeof(double);
    internal::require(limit > own,
                      "--memory {} is too little: the state and its working copies alone take {}",
                      given.memory, internal::format_bytes(static_cast<double>(own)));
    return limit - own;
}

Options options_of(const PerturbArguments& given, const io::StateFile& state) {
    Options options{
        .method = given.method.empty() ? std::nullopt : std::optional(method_named(given.method)),
        .count = given.count,
        .runs = given.runs,
        .block = given.block,
        .iterations = given.iterations,
        .hessenberg = given.hessenberg == "square" ? Hessenberg::square : Hessenberg::rectangular,
        .start = given.start.empty() ? arma::mat() : increments_in(given.start, state),
        .history = arma::mat(state.size(), given.history.size()),
        .seed = given.seed,
        .check_noise = given.check_noise,
        .memory = memory_of(given, state),
        .workdir = given.workdir};
    for (std::size_t index = 0; index < given.history.size(); ++index) {
        options.history.col(index) = arma::vec(state.read_state(given.history[index]));
    }
    return options;
}

void check_outputs(const PerturbArguments& given, const io::StateFile& state) {
    std::vector<Path> used = given.history;
    used.insert(used.end(),
                {given.state, given.start, given.norm.weights, given.norm.target, given.workdir});
    check_output(given.output, used);
    if (state.format() == io::Format::netcdf &&
        state.format_for(given.output) == io::Format::netcdf) {
        io::check_copyable(given.state, true);
    }
    internal::require_disk(
        absolute(given.output).parent_path(),
        static_cast<double>(std::min(given.count, state.size()) * state.size() * sizeof(double)),
        "the output");
    if (!given.plot.empty()) {
        used.push_back(given.output);
        check_output(given.plot, used);
        check_plot(given.plot);
    }
}

/// The state's file counts whole, because its other fields reach the model too.
io::WorkDirectory::Inputs inputs_of(const PerturbArguments& given, const io::StateFile& state,
                                    const Problem& problem, const Options& options) {
    const BuiltInArguments& model = given.model;
    io::WorkDirectory::Inputs inputs{
        {"the state", io::fingerprint(given.state)},
        {"--variables", fmt::format("{}", fmt::join(state.data().names(), ","))},
        {"--amplitude", fmt::format("{}", given.amplitude)},
        {"the norm", (problem.norm.transform ? "energy " : "") +
                         io::fingerprint(span_of(problem.norm.weights))},
        {"--target", io::fingerprint(span_of(problem.norm.target))},
        {"--start", io::fingerprint(span_of(options.start))},
        {"--history", io::fingerprint(span_of(options.history))},
        {"--method", given.method},
        {"--count", std::to_string(given.count)},
        {"--runs", std::to_string(given.runs)},
        {"--block", std::to_string(given.block)},
        {"--iterations", std::to_string(given.iterations)},
        {"--hessenberg", given.hessenberg},
        {"--seed", std::to_string(given.seed)},
        {"--periodic", fmt::format("{}", fmt::join(given.periodic, ","))},
        {"--check-noise", given.check_noise ? "yes" : "no"}};
    if (model.name.empty()) {
        inputs["--run"] = given.command;
    } else {
        inputs["--model"] = fmt::format("{} {} {} {} {}", model.name, model.time.value_or(0),
                                        model.dt, model.forcing, model.setup);
    }
    return inputs;
}

} // namespace

void run_perturb(const PerturbArguments& given, Team& team) {
    internal::require(!given.command.empty() || !given.model.name.empty(),
                      "name a model: --run 'PROGRAM {{in}} {{out}}', or --model with --time");
    const io::StateFile state = state_of(given);
    check_outputs(given, state);
    const Problem problem = problem_of(given, state, team);
    Options options = options_of(given, state);
    const std::string blurred = check_rounding(problem, state);
    warn(blurred);

    std::optional<io::WorkDirectory> work;
    if (!given.workdir.empty()) {
        work.emplace(given.workdir, inputs_of(given, state, problem, options));
    }
    Result result = [&] {
        io::Progress progress("forecasts");
        options.progress = [&](std::size_t done, std::size_t planned) {
            progress.show(done, planned);
        };
        return perturb(problem, options);
    }();
    std::ranges::for_each(result.warnings, warn);
    if (!blurred.empty()) {
        result.warnings.push_back(blurred);
    }

    state.write_increments(given.output,
                           {result.perturbations.memptr(), result.perturbations.n_elem});
    print_summary(result, given, state);
    if (!given.plot.empty()) {
        result.perturbations.replace(arma::datum::nan, 0);
        plot(given.plot, result, state, problem.norm.weights);
    }
}

void assist_perturb(const PerturbArguments& given, Team& team) {
    std::optional<io::StateFile> state;
    team.assist([&] { return forecaster_of(given, state.emplace(state_of(given))); });
}

} // namespace wingbeat::cli
