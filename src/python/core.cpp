// The library's calls on flat float64 arrays. wingbeat/__init__.py gives them shapes and types.
#include "python/arrays.hpp"
#include "wingbeat/support/resources.hpp"
#include "wingbeat/wingbeat.hpp"

using namespace wingbeat;
using namespace wingbeat::python;

namespace {

using Sizes = std::vector<std::size_t>;

// The callables below hold handles, which are safe to copy without the interpreter's lock. The
// caller's dictionaries keep their objects alive.

/// `advance` replaces each row by its forecast.
Model model_of(py::handle advance) {
    if (advance.is_none()) {
        return {};
    }
    return [advance](arma::mat states) {
        const py::gil_scoped_acquire lock;
        const auto shared = std::make_shared<arma::mat>(std::move(states));
        advance(rows_of(shared));
        return shared.use_count() == 1 ? std::move(*shared) : arma::mat(*shared);
    };
}

/// `record` maps k rows of n values to an array of shape (k, M, n).
RecordingModel records_of(py::handle record) {
    return [record](arma::mat states) {
        const py::gil_scoped_acquire lock;
        const py::buffer_info all = buffer_of(record(rows_of(std::move(states))));
        const Sizes shape(all.shape.begin(), all.shape.end());
        return arma::cube(static_cast<const double*>(all.ptr), shape.at(2), shape.at(1), shape[0]);
    };
}

Grid grid_of(const py::dict& given) {
    Grid grid;
    for (const auto& [length, periodic] :
         given["axes"].cast<std::vector<std::pair<std::size_t, bool>>>()) {
        grid.axes.push_back({length, periodic});
    }
    for (const auto& [axes, shape] : given["fields"].cast<std::vector<std::pair<Sizes, Sizes>>>()) {
        grid.fields.push_back({axes, shape});
    }
    return grid;
}

Problem problem_of(const py::dict& given) {
    const auto field = [&](const char* name) { return vector_of(given[name]); };
    return {.model = model_of(given["model"]),
            .state = field("state"),
            .amplitude = given["amplitude"].cast<double>(),
            .norm = {.weights = field("weights"),
                     .target = field("target"),
                     .source = field("source"),
                     .error = field("error")},
            .grid = grid_of(given),
            .records = records_of(given["records"]),
            .adjoint = model_of(given["adjoint"]),
            .bounds = {field("lower"), field("upper")},
            .float32 = given["float32"].cast<std::vector<bool>>(),
            .amplitude_weights = field("amplitude_weights")};
}

Options options_of(const py::dict& given) {
    const auto whole = [&](const char* name) { return given[name].cast<std::size_t>(); };
    const auto text = [&](const char* name) { return given[name].cast<std::string>(); };
    const auto flag = [&](const char* name) { return given[name].cast<bool>(); };
    return {.method =
                text("method").empty() ? std::nullopt : std::optional(method_named(text("method"))),
            .count = whole("count"),
            .runs = whole("runs"),
            .block = whole("block"),
            .iterations = whole("iterations"),
            .hessenberg = flag("square") ? Hessenberg::square : Hessenberg::rectangular,
            .start = columns_of(given["start"]),
            .history = columns_of(given["history"]),
            .seed = given["seed"].cast<std::uint64_t>(),
            .check_noise = flag("check_noise"),
            .memory = whole("memory"),
            .workdir = text("workdir"),
            .progress =
                [progress = py::handle(given["progress"])](std::size_t done, std::size_t planned) {
                    const py::gil_scoped_acquire lock;
                    progress(done, planned);
                },
            .on_warning =
                [warn = py::handle(given["warn"])](const std::string& warning) {
                    const py::gil_scoped_acquire lock;
                    warn(warning);
                },
            .evolved = flag("evolved"),
            .threads = whole("threads")};
}

py::dict solve(const py::dict& given_problem, const py::dict& given_options) {
    const Problem problem = problem_of(given_problem);
    const Options options = options_of(given_options);
    Result result = [&] {
        const py::gil_scoped_release unlock;
        return perturb(problem, options);
    }();
    using namespace py::literals;
    return py::dict("perturbations"_a = rows_of(std::move(result.perturbations)),
                    "growth"_a = array_of(result.growth),
                    "singular_values"_a = array_of(result.singular_values),
                    "model_runs"_a = result.model_runs, "method"_a = name_of(result.method),
                    "explanation"_a = result.explanation, "dimension"_a = result.dimension,
                    "stop_reason"_a = result.stop_reason, "residual"_a = result.residual,
                    "prediction_error"_a = result.prediction_error, "noise"_a = result.noise,
                    "warnings"_a = result.warnings,
                    "evolved"_a = rows_of(std::move(result.evolved)),
                    "growth_by_run"_a = array_of(result.growth_by_run),
                    "adjoint_mismatch"_a = result.adjoint_mismatch, "floor"_a = result.floor);
}

py::object members_of(const py::object& state, const std::vector<py::object>& arrays,
                      std::size_t members, const py::object& error, std::uint64_t seed,
                      double scale, const py::object& lower, const py::object& upper,
                      const std::vector<bool>& float32) {
    std::vector<arma::mat> sets(arrays.size());
    std::ranges::transform(arrays, sets.begin(), columns_of);
    const Combinations combined(std::move(sets), {members, vector_of(error), seed});
    return rows_of(centred_ensemble(vector_of(state), scale * combined.perturbations(),
                                    {vector_of(lower), vector_of(upper)}, float32));
}

} // namespace

PYBIND11_MODULE(_core, module) {
    module.attr("version") = WINGBEAT_VERSION;
    py::register_exception<ModelError>(module, "ModelError", PyExc_RuntimeError).doc() =
        "A forecast had the wrong shape, NaN or Inf. The message names the run; run 1 is the "
        "control.";
    py::register_exception<ResourceError>(module, "ResourceError", PyExc_RuntimeError).doc() =
        "The work does not fit in memory or on disk.";
    bind_matrix(module);
    module.def("solve", solve);
    module.def("parse_bytes", internal::parse_bytes);
    module.def("ensemble", members_of);
}
