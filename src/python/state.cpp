#include "python/state.hpp"

#include "fields/selection.hpp"
#include "fields/uses.hpp"
#include "models/built_in.hpp"

namespace wingbeat::python {
namespace {

using namespace fields;

/// Reads only what is asked for, since a Dataset may be lazy and large.
class PythonSource : public Source {
  public:
    /// Each variable is (name, dimensions, shape, type, attributes, read), where read takes the
    /// index along some dimensions.
    PythonSource(std::string label, const py::list& variables, const std::string& coordinates,
                 bool is_named, bool is_masked) {
        name = std::move(label), named = is_named, masked = is_masked;
        for (const py::handle given : variables) {
            auto [key, dimensions, shape, type, attributes, reader] = given.cast<
                std::tuple<std::string, Names, Shape, std::string, Renaming, py::object>>();
            variables_.push_back({.name = key,
                                  .shape = shape,
                                  .dimensions = dimensions,
                                  .units = attributes.contains("units") ? attributes["units"] : "",
                                  .storage = type == "float32"   ? Storage::float32
                                             : type == "integer" ? Storage::integer
                                                                 : Storage::float64,
                                  .attributes = attributes});
            readers_.push_back(reader);
        }
        named ? classify(coordinates) : void();
    }

    Values read(std::size_t index, const Slice& slice) override {
        const py::gil_scoped_acquire lock;
        return vector_of<Values>(readers_[index](slice.indices));
    }

  private:
    std::vector<py::object> readers_;
};

/// `sets` are perturbations, which then tell the variables.
State state_of(const Sources& sources, const py::dict& keywords, const std::vector<Sources>& sets) {
    const Keywords given(keywords);
    const auto norm_names = given.get<Renaming>("norm_names");
    const auto times = given.get<std::string>("perturb_times");
    Selection selection{.variables = given.get<Names>("variables"),
                        .record = given.get<std::optional<long>>("record"),
                        .output_names = given.get<Renaming>("output_names"),
                        .norm = given.get<std::string>("norm"),
                        .norm_names = {norm_names.begin(), norm_names.end()},
                        .units = given.get<Renaming>("units"),
                        .member = given.get<std::optional<long>>("member"),
                        .times = times == "last"  ? Times::last
                                 : times == "all" ? Times::all
                                                  : Times::usual};
    if (py::isinstance<py::str>(given["model"]) && sources[0]->named) {
        const models::BuiltIn& model = models::built_in_named(given.get<std::string>("model"));
        selection.norm =
            selection.norm.empty() && !given.get<bool>("euclidean") ? model.norm : selection.norm;
        selection.variables = selection.variables.empty() && model.variables.size() > 1
                                  ? model.variables
                                  : selection.variables;
    }
    Remarks for_plain_sets;
    return {sources,
            sets.empty() ? selection : selection_for(sources, sets, selection, for_plain_sets)};
}

py::object rows_in(const State& state, const Values& values) {
    return rows_of(arma::mat(values.data(), state.size(), values.size() / state.size()));
}

} // namespace

void bind_state(const py::module_& module) {
    py::class_<Source, std::shared_ptr<Source>>(module, "Source")
        .def(
            py::init([](std::string name, const py::list& variables, const std::string& coordinates,
                        bool named, bool masked) -> std::shared_ptr<Source> {
                return std::make_shared<PythonSource>(std::move(name), variables, coordinates,
                                                      named, masked);
            }));
    py::class_<State>(module, "State")
        .def(py::init(&state_of))
        .def("names", [](const State& state) { return state.data().names(); })
        .def("warnings", &State::warnings)
        .def("values", [](const State& state) { return array_of(arma::vec(state.data().values)); })
        .def("slices",
             [](const State& state) {
                 return std::pair(state.parts()[0].slice.indices, state.parts()[0].input.indices);
             })
        .def("states",
             [](const State& state, const Sources& given, bool members) {
                 return members ? rows_of(members_in(state, given))
                                : rows_in(state, states_in(state, given));
             })
        .def("increments",
             [](const State& state, const Sources& given, bool partial) {
                 return rows_in(
                     state, increments_in(state, given, partial ? state.data().names() : Names()));
             })
        .def("per_entry",
             [](const State& state, const Sources& given, const std::string& name, bool convert) {
                 return array_of(arma::vec(
                     per_entry(state, {given, name}, convert ? Measure::value : Measure::number)));
             });
    py::class_<Forecasts>(module, "Forecasts")
        .def(py::init<const State&>(), py::keep_alive<1, 2>())
        .def("read", [](Forecasts& forecasts, const Sources& given) {
            const Records records = forecasts.read(given);
            const std::size_t size = records.values.size() / records.count;
            return py::make_tuple(rows_of(arma::mat(records.values.data(), size, records.count)),
                                  records.warning, records.window);
        });
}

} // namespace wingbeat::python
