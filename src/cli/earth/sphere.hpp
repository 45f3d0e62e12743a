// What a variable's latitudes and longitudes say. Values come one per entry of the variable.
#pragma once

#include "formats/state_file.hpp"

#include <armadillo>

namespace wingbeat::cli {

/// A pole gets 0: a weight of rounding size would allow a huge increment there.
arma::vec latitude_cosines(const io::StateFile& state, std::size_t variable);

struct Areas {
    arma::vec values; ///< In any unit.
    std::string source;
};

/// From the file's own cell areas, or else from the spacing of the points. Failing both, equal.
Areas cell_areas(const io::StateFile& state, std::size_t variable);

/// The dimension along which the longitude goes once round the globe, if there is one.
std::optional<std::string> global_longitude(const io::Variable& variable);

/// How far east of `from` a longitude lies: from 0 up to 360.
double degrees_east_of(double from, double longitude);

} // namespace wingbeat::cli
