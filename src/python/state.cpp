#include "fields/selection.hpp"
#include "fields/uses.hpp"
#include "models/built_in.hpp"
#include "python/search.hpp"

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
        const std::string asked = selection.norm;
        models::built_in_named(given.get<std::string>("model")).select(selection);
        selection.norm = given.get<bool>("euclidean") ? asked : selection.norm;
    }
    Remarks remarks;
    selection = sets.empty() ? selection : selection_for(sources, sets, selection, remarks);
    return {sources, selection, remarks};
}

py::object states_of(const State& state, const Sources& given, bool members) {
    return rows_of(members ? members_in(state, given)
                           : fields::columns_of(states_in(state, given), state));
}

py::object increments_of(const State& state, const Sources& given, bool partial) {
    return rows_of(fields::columns_of(
        increments_in(state, given, partial ? state.data().names() : Names()), state));
}

py::object per_entry_of(const State& state, const Sources& given, const std::string& name,
                        bool convert) {
    return array_of(
        arma::vec(per_entry(state, {given, name}, convert ? Measure::value : Measure::number)));
}

} // namespace

void bind_state(const py::module_& module) {
    using Shared = std::shared_ptr<Source>;
    const auto source = [](const std::string& name, const py::list& variables,
                           const std::string& coordinates, bool named, bool masked) -> Shared {
        return std::make_shared<PythonSource>(name, variables, coordinates, named, masked);
    };
    py::class_<Source, Shared>(module, "Source").def(py::init(source));
    py::class_<State>(module, "State")
        .def(py::init(&state_of))
        .def("names", [](const State& state) { return state.data().names(); })
        .def("warnings", &State::warnings)
        .def("values", [](const State& state) { return array_of(arma::vec(state.data().values)); })
        .def("slices",
             [](const State& state) {
                 return std::pair(state.parts()[0].slice.indices, state.parts()[0].input.indices);
             })
        .def("states", states_of)
        .def("increments", increments_of)
        .def("per_entry", per_entry_of);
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
