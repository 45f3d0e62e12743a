// How the mass of a column is shared among a variable's levels.
#pragma once

#include "formats/state_file.hpp"

namespace wingbeat::cli {

/// The column's surface pressure, in Pa.
constexpr double reference_pressure = 1e5;

struct Layers {
    /// One per level. Their sum is 1 if the levels fill the column.
    io::Values shares;
    std::string source;
};

/// For sigma, hybrid, pressure, height or depth levels along `dimension`. Nothing for others.
std::optional<Layers> layers_of(const io::StateFile& state, const io::Variable& variable,
                                std::size_t dimension);

} // namespace wingbeat::cli
