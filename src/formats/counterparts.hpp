// Finds a state's variables in other files, and reads them in the state's layout and units.
#pragma once

#include "formats/matching.hpp"
#include "formats/state_file.hpp"

namespace wingbeat::io {

enum class Quantity {
    value,
    difference, ///< A change of units only scales it.
    number,     ///< Its units do not matter.
};

/// A variable of an open file, or one record of it.
struct Counterpart {
    const OpenFile* file;
    const Variable* variable;
    std::optional<Slice> slice{};

    /// Throws std::invalid_argument, naming the file and the cause.
    [[nodiscard]] Values read_as(const Variable& wanted, Quantity quantity, Fit fit) const;
};

/// The state's variables or, if the files hold it as a plain array, one for all of it.
std::vector<Variable> wanted_from(const std::vector<OpenFile>& files, const StateFile& state);

/// At most one in each file: by name, else by the name without groups, else by standard name.
std::vector<Counterpart> counterparts(const std::vector<OpenFile>& files, const StateFile& state,
                                      const Variable& wanted);

/// Split into its times or members, if it has such a dimension beyond those of `wanted`.
std::vector<Counterpart> unstacked(const Counterpart& whole, const Variable& wanted, Axis stack);

} // namespace wingbeat::io
