// Samples for the regression. Over two legs, a quadrature rule gives each point one equation:
//
//     d(k + 1) - d(k - 1) = a d'(k - 1) + (2 - 2 a) d'(k) + a d'(k + 1).
//
// Features are taken halfway between the control and the member. For quadratic dynamics, such as
// advection, the equation is then exact at any amplitude. The first leg is left out: in it the
// model drops what it cannot represent.
#pragma once

#include "wingbeat/methods/learned/layout.hpp"
#include "wingbeat/methods/learned/sheets.hpp"

#include <span>

namespace wingbeat::internal {

/// The weight a. Simpson's rule is the more accurate, but takes a damped wave that turns by more
/// than a third of a period in a leg for one that grows. The trapezoidal rule never does.
constexpr float trapezoidal_rule = 0.5F;
constexpr float simpson_rule = 1.0F / 3;

/// line_unit points of one line, at all times of one member.
struct Strip {
    std::size_t place;
    std::size_t member;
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
    [[nodiscard]] arma::fmat design(std::size_t channel, std::span<const Term> terms,
                                    float rule = trapezoidal_rule) const;

    /// The transpose of the trapezoidal rule: what a residual asks of d' at each row.
    [[nodiscard]] arma::fvec spread_back(std::size_t channel, const arma::fvec& residual) const;
};

/// The strips of one of `rows` equal parts of the grid.
std::vector<std::size_t> strip_places(const Planes& planes, std::size_t row, std::size_t rows);

void fill_tables(const Layout& layout, const Dictionary& dictionary,
                 std::span<const Member> members, std::span<Table> tables, std::size_t threads);

} // namespace wingbeat::internal
