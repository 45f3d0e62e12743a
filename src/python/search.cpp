#include "python/search.hpp"

#include "fields/statistics.hpp"
#include "models/atmosphere/any_grid.hpp"
#include "wingbeat/support/resources.hpp"

namespace wingbeat::python {
namespace {

using namespace py::literals;

/// It holds a handle, which is safe to copy without the interpreter's lock.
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

template <class... Arguments> auto listener(py::handle listen) {
    return [listen](Arguments... arguments) {
        const py::gil_scoped_acquire lock;
        listen(arguments...);
    };
}

/// A list of tuples, as aggregates with these members.
template <class Each, class... Members>
std::vector<Each> list_of(const Keywords& given, const char* name) {
    return fields::mapped(given.get<std::vector<std::tuple<Members...>>>(name), [](auto& one) {
        return std::apply([](const auto&... members) { return Each{members...}; }, one);
    });
}

fields::Request request_of(const Keywords& given) {
    using namespace fields;
    const auto numbers = list_of<Assignment, std::optional<std::string>, double>;
    const auto ranges = list_of<Range, std::string, double, double>;
    return {.amplitude = numbers(given, "amplitude").at(0),
            .weights = std::vector(given["weights"].is_none() ? 0 : 1, given.per_entry("weights")),
            .variable_weights = numbers(given, "variable_weights"),
            .area_weights = given.get<bool>("area_weights"),
            .euclidean = given.get<bool>("euclidean") || !given["transform"].is_none(),
            .target = given.per_entry("target"),
            .region = ranges(given, "region"),
            .perturb_region = ranges(given, "perturb_region"),
            .error = given.per_entry("error"),
            .periodic = given.get<Names>("periodic"),
            .global_longitude = given["periodic"].is_none()};
}

Options options_of(const Keywords& given) {
    const auto method = given.get<std::string>("method");
    return {.method = method.empty() ? std::nullopt : std::optional(method_named(method)),
            .count = given.whole("count"),
            .runs = given.whole("runs"),
            .block = given.whole("block"),
            .iterations = given.whole("iterations"),
            .hessenberg = given.get<std::string>("hessenberg") == "square"
                              ? Hessenberg::square
                              : Hessenberg::rectangular,
            .start = given.columns("start"),
            .history = given.columns("history"),
            .seed = given.whole("seed", 0),
            .check_noise = given.get<bool>("check_noise"),
            .memory = py::isinstance<py::str>(given["memory"])
                          ? internal::parse_bytes(given.get<std::string>("memory"))
                          : given.whole("memory"),
            .workdir = given.get<std::string>("workdir"),
            .progress = listener<std::size_t, std::size_t>(given["progress"]),
            .on_warning = listener<const std::string&>(given["warn"]),
            // The sizes at the end take memory, so under a limit they come only on request.
            .evolved = given.get<bool>("evolved") || given["memory"].is_none(),
            .threads = given.whole("threads"),
            .coarsen = given.get<double>("coarsen"),
            .dynamics = given.get<std::string>("dynamics"),
            .save_dynamics = !given["save_dynamics"].is_none()};
}

models::Choice choice_of(const Keywords& given) {
    const bool built_in = py::isinstance<py::str>(given["model"]);
    for (const char* name : {"records", "dt", "forcing", "setup"}) {
        internal::require(built_in || given[name].is_none(), "--{} is for a built-in model", name);
    }
    const models::Choice usual;
    return {.name = built_in ? given.get<std::string>("model") : "",
            .time = given.get<std::string>("time"),
            .dt = given.get<std::string>("dt"),
            .records = given.whole("records"),
            .forcing = given.get("forcing", usual.forcing),
            .setup = given.get("setup", usual.setup),
            .truncation = given.whole("truncation"),
            .threads = given.whole("jobs"),
            .adjoint = given["adjoint"].is_none() && given.get<std::string>("method") == "adjoint"};
}

py::dict dict_of(const fields::Sizes& sizes) {
    return py::dict("rms"_a = sizes.rms, "peak"_a = sizes.peak, "share"_a = sizes.share);
}

} // namespace

Search::Search(const fields::State& its_state, const py::dict& keywords)
    : state(its_state), request(request_of(Keywords(keywords))),
      options(options_of(Keywords(keywords))) {
    const Keywords given(keywords);
    const models::Choice choice = choice_of(given);
    if (!choice.name.empty()) {
        const models::BuiltIn& model = models::built_in_named(choice.name);
        problem = model.problem(choice, state, remarks);
        request.stacked = model.variables;
    }
    remarks.add(fields::pose(state, request, problem));
    problem.bounds = {given.vector("lower"), given.vector("upper")};
    if (!given["source"].is_none()) {
        fields::multiply(problem.norm.source, given.vector("source"));
    }
    if (!given["transform"].is_none()) {
        problem.norm.transform = model_of(given["transform"]);
        problem.norm.inverse = model_of(given["inverse"]);
    }
    for (const auto& [tangent, transpose] :
         given.get<std::vector<std::pair<py::object, py::object>>>("stand_in")) {
        problem.stand_ins.push_back({model_of(tangent), model_of(transpose)});
    }
    window_ = [ask = py::handle(given["window"])] {
        const py::gil_scoped_acquire lock;
        return ask().cast<std::optional<double>>();
    };
    if (choice.name.empty() && problem.stand_ins.empty()) {
        problem.stand_ins = models::atmosphere::stand_ins_by_method(
            given.get<std::string>("method"),
            options.runs > 0 || given.get<bool>("wants_transpose"), choice, state, window_,
            remarks);
    }
}

void Search::connect(py::handle model, py::handle records, py::handle adjoint) {
    if (!adjoint.is_none()) {
        problem.adjoint = model_of(adjoint);
    }
    if (model.is_none()) {
        return;
    }
    problem.model = model_of(model);
    problem.time_unit = "hours";
    problem.records = [this, records](arma::mat states) {
        const py::gil_scoped_acquire lock;
        const py::buffer_info all = buffer_of(records(rows_of(std::move(states))));
        problem.window = window_().value_or(0) / 3600;
        const fields::Shape shape(all.shape.begin(), all.shape.end());
        return arma::cube(static_cast<const double*>(all.ptr), shape.at(2), shape.at(1), shape[0]);
    };
}

py::dict Search::report(Result result) const {
    const fields::Names stacked = fields::stacked_variables(state, request);
    py::list statistics;
    for (arma::uword vector = 0; vector < result.perturbations.n_cols; ++vector) {
        py::dict all;
        for (const auto& [name, units, before, after] :
             sizes_of(state, stacked, problem.norm, result, vector)) {
            all[name.c_str()] = py::dict("units"_a = units, "before"_a = dict_of(before));
            if (after) {
                all[name.c_str()]["after"] = dict_of(*after);
            }
        }
        statistics.append(all);
    }
    return py::dict("growth"_a = array_of(result.growth),
                    "singular_values"_a = array_of(result.singular_values),
                    "predicted"_a = array_of(result.predicted),
                    "growth_by_run"_a = array_of(result.growth_by_run),
                    "model_runs"_a = result.model_runs, "method"_a = name_of(result.method),
                    "headline"_a = result.headline, "explanation"_a = result.explanation,
                    "dimension"_a = result.dimension, "stop_reason"_a = result.stop_reason,
                    "residual"_a = result.residual, "prediction_error"_a = result.prediction_error,
                    "noise"_a = result.noise, "adjoint_mismatch"_a = result.adjoint_mismatch,
                    "floor"_a = result.floor, "warnings"_a = result.warnings,
                    "statistics"_a = statistics,
                    "variables"_a = fields::perturbed_names(state, stacked, problem.norm),
                    "dynamics"_a = py::bytes(result.dynamics),
                    "perturbations"_a = rows_of(std::move(result.perturbations)),
                    "evolved"_a = rows_of(std::move(result.evolved)));
}

} // namespace wingbeat::python
