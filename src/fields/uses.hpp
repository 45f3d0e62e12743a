// What choosing members and a sensitivity need to know of labelled data.
#pragma once

#include "fields/request.hpp"
#include "wingbeat/members.hpp"

namespace wingbeat::fields {

/// One per column. Of several times, those at the state's own count.
arma::mat members_in(const State& state, const Sources& sources);

/// `correlation` is empty, a number of grid points, or a distance such as "500km" or "5deg".
/// `scale` multiplies the spread, be it that of `members` or of the problem's error.
Prior prior_of(const State& state, arma::mat members, const std::string& correlation, double scale,
               Problem& problem, Remarks& remarks);

/// The sum of `weights` times the state.
struct Quantity {
    arma::vec weights;
    std::string units; ///< Empty if they are not known.

    /// Of its gradient with respect to this variable.
    [[nodiscard]] std::string per_unit_of(const Variable& variable) const;
};

/// The mean of the variable `name` or, if `weights` has sources, the sum with those. Either lies
/// within the request's region. A variable that the weights lack has no part in it.
Quantity quantity_of(const State& state, const std::string& name, const PerEntry& weights,
                     const Request& request, Remarks& remarks);

} // namespace wingbeat::fields
