// Which variables hold the quantities of an energy norm (Ehrendorfer, Errico and Raeder 1999):
//     E = (u^2 + v^2 + cp / Tr T^2 + L^2 / (cp Tr) q^2 + R Tr (ps / pr)^2) / 2, in J/kg.
#pragma once

#include "formats/dataset.hpp"

namespace wingbeat::cli {

struct Quantity {
    std::string symbol;
    std::string meaning;
    std::string units;
    double factor; ///< Of its square in E.
    io::Names standard_names;
    io::Names short_names; ///< The most usual first.
};

struct Match {
    const Quantity* quantity;
    std::string variable;
};

struct Matches {
    std::vector<Match> found;
    io::Names absent; ///< The meanings of the quantities that no variable holds.
};

struct EnergyRequest {
    std::string norm;
    io::Names assignments; ///< SYMBOL=VARIABLE, for names that tell nothing.
};

io::Names energy_norms();

/// ps or lnps, whichever the file has.
std::optional<Match> surface_pressure_among(const EnergyRequest& request,
                                            const std::vector<io::Variable>& variables);

/// Where the user has `chosen` the variables, all that fit count and a quantity may be absent.
/// Otherwise each quantity takes the one that fits best, and it throws if there is none.
Matches match_quantities(const EnergyRequest& request, const std::vector<io::Variable>& variables,
                         bool chosen);

} // namespace wingbeat::cli
