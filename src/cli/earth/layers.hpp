// How the mass of a column is shared among a variable's levels.
#pragma once

#include "formats/state_file.hpp"

namespace wingbeat::cli {

constexpr double reference_pressure = 1e5; ///< In Pa.

/// A layer's mass, over that of a column of the reference pressure, is
/// fixed + following * surface pressure / reference pressure.
struct Layers {
    io::Values fixed;
    io::Values following;
    std::string source;
};

/// For sigma, hybrid, pressure, height or depth levels along `dimension`. Nothing for others.
std::optional<Layers> layers_of(const io::StateFile& state, const io::Variable& variable,
                                std::size_t dimension);

} // namespace wingbeat::cli
