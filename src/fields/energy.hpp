// Weights that make the squared norm an energy per unit mass, averaged over the domain
// (Ehrendorfer, Errico and Raeder 1999):
//     E = (u^2 + v^2 + cp / Tr T^2 + L^2 / (cp Tr) q^2 + R Tr (ps / pr)^2) / 2, in J/kg.
#pragma once

#include "fields/request.hpp"

namespace wingbeat::fields {

/// Of the selection's norm. Those of `given` that are cell areas replace the grid's. The others
/// multiply, and may stand in for layers of unknown mass. The notes say what was matched.
arma::vec energy_weights(const State& state, const std::vector<PerEntry>& given, Remarks& remarks);

} // namespace wingbeat::fields
