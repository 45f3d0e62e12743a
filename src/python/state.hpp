// Python's arrays as the sources of src/fields/, and a state among them.
#pragma once

#include "python/keywords.hpp"

namespace wingbeat::python {

void bind_state(const py::module_& module);

} // namespace wingbeat::python
