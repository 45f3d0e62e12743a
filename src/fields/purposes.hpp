// What each variable of a file is for, by the CF conventions or, where it
// tells nothing else, by its name.
#pragma once

#include "fields/dataset.hpp"

#include <functional>

namespace wingbeat::fields {

/// Marks the coordinates, and gives each variable its own. `read` returns the values of one.
void find_coordinates(std::vector<Variable>& variables,
                      const std::function<Values(std::size_t)>& read, const std::string& known);

/// Tells the fields from what describes the grid. The coordinates must be known.
void find_constants(std::vector<Variable>& variables);

} // namespace wingbeat::fields
