// Random perturbations for the rivals, which may be smooth.
#pragma once

#include "wingbeat/problem.hpp"

#include <cstdint>

namespace wingbeat::reproduce {

/// The grid with its fields and their shapes filled in.
Grid completed(Grid grid);

/// From each point of an axis to one of them, the short way round if it is periodic.
arma::vec distances_along(const Grid::Axis& axis, std::size_t points, double from);

/// Of variance 1, and with the correlation exp(-r^2 / 2 length^2) along each field's last two axes
/// of more than four points. The length counts grid points, and may be 0.
arma::mat smooth_noise(const Grid& grid, double length, std::size_t count, std::uint64_t seed);

} // namespace wingbeat::reproduce
