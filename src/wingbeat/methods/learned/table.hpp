// Samples for the regression. Over two legs, the trapezoidal rule gives each point one equation:
//
//     d(k + 1) - d(k - 1) = d'(k - 1) / 2 + d'(k) + d'(k + 1) / 2.
//
// Unlike Simpson's rule, it never takes a damped wave that turns fast for one that grows.
// Features are taken halfway between the control and the member. For quadratic dynamics, such as
// advection, the equation is then exact at any amplitude. The first leg is left out: in it the
// model drops what it cannot represent.
#pragma once

#include "wingbeat/methods/learned/terms.hpp"

#include <span>

namespace wingbeat::internal {

/// What the learning may use beside its input.
struct Means {
    Store& store;
    double bytes; ///< For a table.
    std::size_t threads;
};

/// line_unit points of one line, at all times of one member.
struct Strip {
    std::size_t place;
    const Member* member;
};

/// One row for each point and time of its strips.
struct Table {
    std::vector<Strip> strips;
    arma::fmat features{};
    arma::fmat views{};
    /// One column per channel. A weight is 0 where a row has no equation; changes are weighted.
    arma::fmat weights{};
    arma::fmat changes{};

    /// The columns of the terms in a channel's equations, and last the change that they explain.
    [[nodiscard]] arma::fmat design(std::size_t channel, std::span<const Term> terms) const;

    /// The transpose of the trapezoidal rule: what a residual asks of d' at each row.
    [[nodiscard]] arma::fvec spread_back(std::size_t channel, const arma::fvec& residual) const;
};

/// The strips of one of `rows` equal parts of the grid.
std::vector<std::size_t> strip_places(const Layout& layout, std::size_t row, std::size_t rows);

/// `control` holds the planes of each time.
void fill_tables(const Layout& layout, const Terms& terms, std::span<const Stored<float>> control,
                 std::span<Table> tables, std::size_t threads);

} // namespace wingbeat::internal
