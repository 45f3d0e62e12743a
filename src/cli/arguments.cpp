#include "cli/arguments.hpp"

#include <CLI/CLI.hpp>
#include <charconv>

namespace wingbeat::cli {
namespace {

constexpr const char* examples = R"(Examples:
  wingbeat forecast --model lorenz96 --spin-up --output state.npy
  wingbeat perturb state.npy --model lorenz96 --time 0.2 --amplitude 0.015 --runs 24 --output fast.npy
  wingbeat ensemble state.npy fast.npy --output members

Exit status: 0; 1 if the model failed; 2 for bad usage or input.)";

constexpr const char* perturb_examples = R"(Examples:
  wingbeat perturb state.npy --model lorenz96 --time 0.2 --amplitude 0.015 --output fast.npy
  wingbeat perturb analysis.nc --run './model {in} {out}' --variables u,v,t --area-weights \
      --variable-weights t=3.3 --periodic lon --amplitude 50 --runs 200 --count 4 \
      --jobs 4 --workdir work --output fast.nc)";

/// CLI11 alone would wrap -1 around, and read 010 as octal.
template <class Whole>
CLI::Option* add_whole(CLI::App& app, const std::string& name, Whole& value, Whole least,
                       const std::string& help) {
    const auto read = [&value, name, least](const std::string& text) {
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
        if (error != std::errc() || *end != '\0' || value < least) {
            throw CLI::ValidationError(name, "must be a whole number from " +
                                                 std::to_string(least) + ", not '" + text + "'");
        }
    };
    return app.add_option_function<std::string>(name, read, help)->type_name("N");
}

CLI::Option* add_count(CLI::App& app, const std::string& name, std::size_t& value,
                       const std::string& help) {
    return add_whole<std::size_t>(app, name, value, 1, help);
}

template <class Number>
CLI::Option* add_positive(CLI::App& app, const std::string& name, Number& value,
                          const std::string& help) {
    const auto read = [&value, name](const double& number) {
        if (!std::isfinite(number) || number <= 0) {
            throw CLI::ValidationError(name, "must be positive and finite");
        }
        value = number;
    };
    return app.add_option_function<double>(name, read, help)->type_name("X");
}

/// CLI11 2.1 cuts a path at its first space unless it is read as a string.
CLI::Option* add_path(CLI::App& app, const std::string& name, Path& path, const std::string& help) {
    const auto read = [&path, name](const std::string& text) {
        if (text.empty()) {
            throw CLI::ValidationError(name, "the file name is empty");
        }
        path = text;
    };
    return app.add_option_function<std::string>(name, read, help)->type_name("FILE");
}

CLI::Option* add_list(CLI::App& app, const std::string& name, Names& names, const std::string& form,
                      const std::string& help) {
    return app.add_option(name, names, help)
        ->delimiter(',')
        ->allow_extra_args(false)
        ->type_name(form);
}

CLI::Option* add_built_in(CLI::App& app, BuiltInArguments& model) {
    CLI::Option* name = app.add_option("--model", model.name, "A built-in model")
                            ->check(CLI::IsMember({"lorenz96", "shallow-water"}));
    add_positive(app, "--time", model.time, "Its window")->needs(name);
    add_positive(app, "--dt", model.dt, "Its longest time step (0.01)")->needs(name);
    app.add_option("--forcing", model.forcing, "F of lorenz96 (8)")->needs(name)->type_name("X");
    app.add_option("--setup", model.setup, "Of shallow-water (physical)")
        ->check(CLI::IsMember({"physical", "paper"}))
        ->needs(name);
    return name;
}

void add_perturb(CLI::App& app, PerturbArguments& given) {
    app.footer(perturb_examples);
    add_path(app, "STATE", given.state, "Text, .npy or NetCDF")->required();
    add_positive(app, "--amplitude", given.amplitude, "The norm of each whole perturbation")
        ->required();
    add_path(app, "-o,--output", given.output, "For the increments: .npy, .nc or .txt")->required();
    add_count(app, "--count", given.count, "The number of perturbations (1)");
    add_path(app, "--plot", given.plot,
             "Draw the spectrum and the leading pattern: .png, .svg or .pdf");
    app.add_flag("--json", given.json, "Print the result as one JSON object");

    app.option_defaults()->group("The model");
    CLI::Option* run =
        app.add_option("--run", given.command, "A shell command that reads {in} and writes {out}")
            ->type_name("COMMAND");
    add_built_in(app, given.model)->excludes(run);
    add_count(app, "--jobs", given.jobs, "Forecasts of a block to run at once (1)");
    add_positive(app, "--timeout", given.timeout, "Seconds allowed for each forecast of --run");
    add_path(app, "--workdir", given.workdir, "Keep the forecasts of --run here, to resume")
        ->type_name("DIR");
    app.add_flag("--check-noise", given.check_noise,
                 "Run the control twice, and report the difference");

    app.option_defaults()->group("The method");
    app.add_option("--method", given.method, "Default: auto with --runs, else arnoldi")
        ->check(CLI::IsMember({"arnoldi", "full", "local", "auto"}));
    CLI::Option* runs =
        add_count(app, "--runs", given.runs, "The most forecasts to make, all included");
    add_count(app, "--block", given.block, "Arnoldi's block size (4)");
    add_count(app, "--iterations", given.iterations, "Arnoldi's iterations (10)")->excludes(runs);
    app.add_option("--hessenberg", given.hessenberg, "The shape of Arnoldi's H (rectangular)")
        ->check(CLI::IsMember({"rectangular", "square"}));
    add_path(app, "--start", given.start, "Start vectors, such as an earlier output");
    app.add_option_function<Names>(
           "--history",
           [&given](const Names& names) { given.history.assign(names.begin(), names.end()); },
           "Earlier states, oldest first, to start from their chords")
        ->type_name("FILE");
    add_whole<std::uint64_t>(app, "--seed", given.seed, 0, "For random start vectors (0)");
    add_list(app, "--periodic", given.periodic, "AXIS", "Dimension names, or axis numbers from 0");
    app.add_option("--memory", given.memory,
                   "Such as 8GB; a larger basis is streamed from --workdir")
        ->type_name("SIZE");

    app.option_defaults()->group("The norm: the square root of the sum of w x^2");
    add_list(app, "--variables", given.variables, "NAME",
             "NetCDF variables to perturb and measure");
    add_path(app, "--weights", given.norm.weights, "w for each point; 0 leaves it out");
    add_list(app, "--variable-weights", given.norm.variable_weights, "NAME=W",
             "Multiply w in a variable");
    app.add_flag("--area-weights", given.norm.area_weights, "Multiply w by the cosine of latitude");
    add_path(app, "--target", given.norm.target, "Multiply w at the end of the window only");
    app.add_flag("--euclidean", given.norm.euclidean,
                 "w = 1 for shallow-water, in place of its energy");
}

void add_ensemble(CLI::App& app, EnsembleArguments& given) {
    app.footer("Example:\n  wingbeat ensemble analysis.nc fast.nc --min q=0 --output members");
    add_path(app, "STATE", given.state, "The centre of the ensemble")->required();
    add_path(app, "PERTURBATIONS", given.perturbations, "From wingbeat perturb")->required();
    add_path(app, "-o,--output", given.output, "For plus001, minus001 and so on")
        ->type_name("DIR")
        ->required();
    add_list(app, "--variables", given.variables, "NAME", "Default: those of PERTURBATIONS");
    add_list(app, "--min", given.lower, "[NAME=]X", "A lower bound, for one variable or for all");
    add_list(app, "--max", given.upper, "[NAME=]X", "An upper bound");
    add_positive(app, "--scale", given.scale, "Multiply the perturbations (1)");
}

void add_forecast(CLI::App& app, ForecastArguments& given) {
    app.footer("Examples:\n  wingbeat forecast --model shallow-water --spin-up --output state.nc\n"
               "  wingbeat forecast state.nc later.nc --model shallow-water --time 0.2");
    CLI::Option* state = add_path(app, "STATE", given.state, "Text, .npy or NetCDF");
    add_path(app, "OUTPUT,-o,--output", given.output, "For the forecast")->required();
    add_built_in(app, given.model)->required();
    add_list(app, "--variables", given.variables, "NAME",
             "The NetCDF variables that hold the state");
    CLI::Option* spin_up = app.add_flag("--spin-up", given.spin_up,
                                        "Start from the model's own state; --time is 15 by default")
                               ->excludes(state);
    add_count(app, "--size", given.size,
              "Variables of lorenz96 (40), or points along the basin (21)")
        ->needs(spin_up);
    add_whole<std::uint64_t>(app, "--seed", given.seed, 0, "For the first noise of lorenz96 (0)")
        ->needs(spin_up);
}

} // namespace

Arguments parse_arguments(int argc, char** argv, bool quiet) {
    CLI::App app("Fast-growing perturbations for ensemble forecasts, from forecasts alone.",
                 "wingbeat");
    app.set_version_flag("--version", "wingbeat " WINGBEAT_VERSION);
    app.footer(examples);
    app.require_subcommand(0, 1);
    app.get_formatter()->column_width(34);
    PerturbArguments perturb;
    EnsembleArguments ensemble;
    ForecastArguments forecast;
    add_perturb(*app.add_subcommand("perturb", "Find the changes to a state that grow fastest"),
                perturb);
    add_ensemble(*app.add_subcommand("ensemble", "Write centred pairs of ensemble members"),
                 ensemble);
    add_forecast(*app.add_subcommand("forecast", "Run a built-in model from file to file"),
                 forecast);
    try {
        app.parse(argc, argv);
        if (app.get_subcommands().empty()) {
            throw CLI::RequiredError("One of perturb, ensemble and forecast");
        }
    } catch (const CLI::ParseError& error) {
        return (quiet ? error.get_exit_code() : app.exit(error)) == 0 ? 0 : 2;
    }
    return app.got_subcommand("perturb")    ? Arguments(perturb)
           : app.got_subcommand("ensemble") ? Arguments(ensemble)
                                            : Arguments(forecast);
}

} // namespace wingbeat::cli
