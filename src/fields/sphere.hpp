// Where on the globe a variable's points lie, and how large their cells are.
#pragma once

#include "fields/state.hpp"
#include "fields/units.hpp"

#include <array>

namespace wingbeat::fields {

inline std::array<double, 3> unit_vector(double latitude, double longitude) {
    const double north = latitude * degree, east = longitude * degree;
    return {std::cos(north) * std::cos(east), std::cos(north) * std::sin(east), std::sin(north)};
}

/// In degrees, one for each column of the variable.
struct Positions {
    /// The variable without its other dimensions. spread({columns, values}, variable) gives one
    /// value per entry.
    Variable columns;
    Values latitudes;
    Values longitudes;
};

/// On any grid or mesh. Nothing if it lacks a latitude or a longitude.
std::optional<Positions> positions_of(const Variable& variable);

/// The dimension along which the longitude goes once round the globe, if there is one.
std::optional<std::string> global_longitude(const Variable& variable);

/// The perturbed variables that are parts of one field with this one, itself included.
std::vector<const Variable*> tiles_of(const State& state, const Variable& variable);

struct Areas {
    Values values; ///< One per entry of the variable, in a unit that all its tiles share.
    std::string source;
};

/// From the state's own cell areas, or else from the spacing of the points. They are equal, with a
/// warning, on a grid without coordinates. Throws for a mesh, tiles or waves that tell neither.
Areas cell_areas(const State& state, const Variable& variable, Remarks& remarks);

/// The cosine of latitude or, where that is not the area, cell areas of the same sum. A pole gets
/// 0: a weight of rounding size would allow a huge increment there.
Values area_weights(const State& state, const Variable& variable, Remarks& remarks);

} // namespace wingbeat::fields
