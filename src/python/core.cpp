// The library's calls on flat float64 arrays. The Python files give them shapes and types.
#include "fields/uses.hpp"
#include "python/search.hpp"
#include "wingbeat/sensitivity.hpp"
#include "wingbeat/wingbeat.hpp"

using namespace wingbeat;
using namespace wingbeat::python;

namespace {

/// The model's threads need the interpreter meanwhile.
template <class Call> auto unlocked(Call call) {
    const py::gil_scoped_release unlock;
    return call();
}

py::dict perturbations_of(const Search& search) {
    return search.report(unlocked([&] { return perturb(search.problem, search.options); }));
}

py::tuple chosen_members_of(Search& search, const py::dict& keywords) {
    const Keywords given(keywords);
    const std::size_t count = given.whole("members", 2);
    const Prior prior =
        prior_of(search.state, given.columns("prior"), given.get<std::string>("correlation"),
                 given.get<double>("scale"), search.problem, search.remarks);
    ChosenMembers chosen =
        unlocked([&] { return choose_members(search.problem, prior, count, search.options); });
    return py::make_tuple(rows_of(std::move(chosen.members)), array_of(chosen.spread),
                          search.report(chosen.search));
}

py::tuple sensitivity_of(Search& search, const py::dict& keywords) {
    const Keywords given(keywords);
    const fields::Quantity quantity =
        quantity_of(search.state, given.get<std::string>("name"), given.per_entry("of"),
                    search.request, search.remarks);
    const Sensitivity found =
        unlocked([&] { return sensitivity(search.problem, quantity.weights, search.options); });
    const auto units = fields::mapped(search.state.data().variables,
                                      [&](auto& one) { return quantity.per_unit_of(one); });
    return py::make_tuple(array_of(found.gradient), array_of(found.worst), units,
                          std::tuple(found.value, found.predicted, found.measured, found.opposite),
                          search.report(found.search));
}

py::object members_of(const fields::State& state, const std::vector<py::object>& arrays,
                      const py::dict& keywords) {
    const Keywords given(keywords);
    fields::checked_size({std::max<std::size_t>(given.whole("members", 2), 1), state.size()},
                         "the ensemble");
    fields::Remarks remarks;
    const fields::PerEntry error = given.per_entry("error");
    const Combinations combined(
        fields::mapped(arrays, columns_of),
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
    module.def("choose_members", chosen_members_of);
    module.def("sensitivity", sensitivity_of);
    module.def("ensemble", members_of);
}
