// The library's calls on flat float64 arrays. The Python files give them shapes and types.
#include "python/search.hpp"
#include "python/state.hpp"
#include "wingbeat/wingbeat.hpp"

using namespace wingbeat;
using namespace wingbeat::python;

namespace {

py::dict perturbations_of(const Search& search) {
    Result result = [&] {
        const py::gil_scoped_release unlock;
        return perturb(search.problem, search.options);
    }();
    py::dict found = search.report(result);
    found["perturbations"] = rows_of(std::move(result.perturbations));
    found["evolved"] = rows_of(std::move(result.evolved));
    return found;
}

py::object members_of(const fields::State& state, const std::vector<py::object>& arrays,
                      const py::dict& keywords) {
    const Keywords given(keywords);
    std::vector<arma::mat> sets(arrays.size());
    std::ranges::transform(arrays, sets.begin(), columns_of);
    fields::Remarks remarks;
    const fields::PerEntry error = given.per_entry("error");
    const Combinations combined(
        std::move(sets),
        {given.whole("members", 2),
         error.sources.empty() ? fields::Values() : fields::errors_in(state, error, remarks),
         given.whole("seed", 0)});
    return py::make_tuple(
        rows_of(centred_ensemble(state.data().values,
                                 given.get<double>("scale") * combined.perturbations(),
                                 {given.vector("lower"), given.vector("upper")}, state.float32())),
        remarks.warnings);
}

} // namespace

PYBIND11_MODULE(_core, module) {
    module.attr("version") = WINGBEAT_VERSION;
    py::register_exception<ModelError>(module, "ModelError", PyExc_RuntimeError).doc() =
        "A forecast had the wrong shape, NaN or Inf. The message names the run; run 1 is the "
        "control.";
    py::register_exception<ResourceError>(module, "ResourceError", PyExc_RuntimeError).doc() =
        "The work does not fit in memory or on disk.";
    py::register_local_exception_translator([](std::exception_ptr thrown) {
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (const std::invalid_argument& error) {
            PyErr_SetString(PyExc_ValueError, in_keywords(error.what()).c_str());
        }
    });
    bind_matrix(module);
    bind_state(module);
    py::class_<Search>(module, "Search")
        .def(py::init<const fields::State&, const py::dict&>(), py::keep_alive<1, 2>(),
             py::keep_alive<1, 3>())
        .def("connect", &Search::connect, py::keep_alive<1, 2>(), py::keep_alive<1, 3>(),
             py::keep_alive<1, 4>())
        .def("remarks",
             [](const Search& search) {
                 return std::pair(search.remarks.notes, search.remarks.warnings);
             })
        .def("weights", [](const Search& search) { return array_of(search.problem.norm.weights); });
    module.def("in_keywords", in_keywords);
    module.def("perturb", perturbations_of);
    module.def("ensemble", members_of);
}
