// What each variable of a file is for, by the CF conventions and by common names.
#pragma once

#include "formats/dataset.hpp"

namespace wingbeat::io {

/// Marks the coordinates, and gives each variable its own. `read` returns the values of one.
void find_coordinates(std::vector<Variable>& variables,
                      const std::function<Values(std::size_t)>& read, const std::string& listed);

/// Tells the fields from what describes the grid. The coordinates must be known.
void find_constants(std::vector<Variable>& variables);

} // namespace wingbeat::io
