// The library's calls on flat float64 arrays. wingbeat/__init__.py gives them shapes and types.
#include "wingbeat/methods/rounding.hpp"
#include "wingbeat/support/resources.hpp"
#include "wingbeat/wingbeat.hpp"

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace wingbeat;

namespace {

/// One vector per row, which is Armadillo's one per column.
using Rows = py::array_t<double, py::array::c_style | py::array::forcecast>;

std::span<const double> span_of(const Rows& rows) {
    return {rows.data(), static_cast<std::size_t>(rows.size())};
}

arma::vec vector_of(const Rows& rows) {
    return {rows.data(), static_cast<arma::uword>(rows.size())};
}

arma::mat columns_of(const Rows& rows) {
    return {rows.data(), static_cast<arma::uword>(rows.shape(1)),
            static_cast<arma::uword>(rows.shape(0))};
}

/// Without a copy. Python keeps the matrix alive for as long as anything refers to the array.
Rows rows_of(const std::shared_ptr<arma::mat>& matrix) {
    const py::capsule owner(new std::shared_ptr<arma::mat>(matrix), [](void* held) {
        delete static_cast<std::shared_ptr<arma::mat>*>(held);
    });
    return Rows({matrix->n_cols, matrix->n_rows}, matrix->memptr(), owner);
}

Rows rows_of(arma::mat matrix) { return rows_of(std::make_shared<arma::mat>(std::move(matrix))); }

/// `advance` replaces each row by its forecast.
Model model_of(const py::function& advance) {
    return [&advance](arma::mat states) {
        const py::gil_scoped_acquire lock;
        const auto shared = std::make_shared<arma::mat>(std::move(states));
        advance(rows_of(shared));
        return shared.use_count() == 1 ? std::move(*shared) : arma::mat(*shared);
    };
}

Options options_of(const py::dict& given) {
    const auto whole = [&](const char* name) { return given[name].cast<std::size_t>(); };
    const auto text = [&](const char* name) { return given[name].cast<std::string>(); };
    return {.method =
                text("method").empty() ? std::nullopt : std::optional(method_named(text("method"))),
            .count = whole("count"),
            .runs = whole("runs"),
            .block = whole("block"),
            .iterations = whole("iterations"),
            .hessenberg =
                given["square"].cast<bool>() ? Hessenberg::square : Hessenberg::rectangular,
            .start = columns_of(given["start"].cast<Rows>()),
            .history = columns_of(given["history"].cast<Rows>()),
            .seed = given["seed"].cast<std::uint64_t>(),
            .check_noise = given["check_noise"].cast<bool>(),
            .memory = whole("memory"),
            .workdir = text("workdir")};
}

py::dict solve(const py::function& advance, const Rows& state, double amplitude,
               const Rows& weights, const Rows& target,
               const std::vector<std::pair<std::size_t, bool>>& axes, const py::function& progress,
               const py::dict& given) {
    Problem problem{
        model_of(advance), vector_of(state), amplitude, {vector_of(weights), vector_of(target)}};
    for (const auto& [length, periodic] : axes) {
        problem.grid.axes.push_back({length, periodic});
    }
    Options options = options_of(given);
    options.progress = [&progress](std::size_t done, std::size_t planned) {
        const py::gil_scoped_acquire lock;
        progress(done, planned);
    };
    Result result = [&] {
        const py::gil_scoped_release unlock;
        return perturb(problem, options);
    }();
    using namespace py::literals;
    return py::dict("perturbations"_a = rows_of(std::move(result.perturbations)),
                    "growth"_a = rows_of(result.growth)[py::int_(0)],
                    "singular_values"_a = rows_of(result.singular_values)[py::int_(0)],
                    "model_runs"_a = result.model_runs, "method"_a = name_of(result.method),
                    "explanation"_a = result.explanation, "dimension"_a = result.dimension,
                    "stop_reason"_a = result.stop_reason, "residual"_a = result.residual,
                    "prediction_error"_a = result.prediction_error, "noise"_a = result.noise,
                    "warnings"_a = result.warnings);
}

} // namespace

PYBIND11_MODULE(_core, module) {
    module.attr("version") = WINGBEAT_VERSION;
    py::register_exception<ModelError>(module, "ModelError", PyExc_RuntimeError).doc() =
        "A forecast had the wrong shape, NaN or Inf. The message names the run; run 1 is the "
        "control.";
    py::register_exception<ResourceError>(module, "ResourceError", PyExc_RuntimeError).doc() =
        "The work does not fit in memory or on disk.";
    module.def("solve", solve);
    module.def("parse_bytes", internal::parse_bytes);
    module.def("check_rounding",
               [](const Rows& state, const Rows& weights, bool float32, double amplitude) {
                   internal::Rounding rounding;
                   rounding.add(span_of(state), span_of(weights), float32);
                   return rounding.check(amplitude);
               });
    module.def("ensemble", [](const Rows& state, const Rows& perturbations, const Rows& lower,
                              const Rows& upper) {
        return rows_of(centred_ensemble(vector_of(state), columns_of(perturbations),
                                        {vector_of(lower), vector_of(upper)}));
    });
}
