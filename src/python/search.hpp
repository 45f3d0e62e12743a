// The model, the norm and the options of one call. Each use of the library is a function of this.
#pragma once

#include "fields/request.hpp"
#include "python/keywords.hpp"
#include "wingbeat/perturb.hpp"

namespace wingbeat::python {

struct Search {
    /// Poses the problem, but for its model. The arguments must outlive it.
    Search(const fields::State& its_state, const py::dict& keywords);

    /// Each callable replaces rows by their results; `records` returns an array (k, M, n). None
    /// leaves a built-in model in place.
    void connect(py::handle model, py::handle records, py::handle adjoint);

    /// What all uses report of a search.
    [[nodiscard]] py::dict report(Result result) const;

    const fields::State& state;
    fields::Request request;
    fields::Remarks remarks;
    Problem problem;
    Options options;

  private:
    std::function<std::optional<double>()> window_;
};

/// Makes Python's arrays the sources of src/fields/, and binds a state among them.
void bind_state(const py::module_& module);

} // namespace wingbeat::python
