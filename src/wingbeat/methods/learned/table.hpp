// Samples for the regression. With a bump b over a few legs, each point gives one equation:
//
//     -sum of b'(t) d(t)  =  sum of b(t) d'(t).
//
// The bump is a B-spline. The wider it is, the more exact are the sums for slow changes, and the
// less they see of waves that turn too fast for the records.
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

struct Rule {
    Rule(std::size_t legs, const Tuning& tuning);

    arma::fvec mean;   ///< b.
    arma::fvec change; ///< -b'.
    /// The first bump begins at time 1, and each further one so many legs later.
    std::size_t stride;
    std::size_t bumps;
};

/// What the terms have to explain in one member: the left side for each bump, and its weight.
struct Lesson {
    const Member* member;
    std::vector<Stored<float>> changes{};
    std::vector<float> weights{};
};

/// line_unit points of one line, at all times of one member.
struct Strip {
    std::size_t place;
    std::size_t lesson;
};

struct Table {
    Rule rule;
    std::vector<Strip> strips{};
    /// A block of rows for each time, with one row for each point of the strips.
    arma::fmat features{};
    arma::fmat views{};
    /// Likewise for each bump, with one column per channel. Changes are weighted.
    arma::fmat weights{};
    arma::fmat changes{};

    [[nodiscard]] std::size_t width() const { return strips.size() * line_unit; }

    /// The columns of the terms in a channel's equations, and last the change that they explain.
    [[nodiscard]] arma::fmat design(std::size_t channel, std::span<const Term> terms) const;

    /// The transpose of the rule: what a residual asks of d' at each time.
    [[nodiscard]] arma::fvec spread_back(std::size_t channel, const arma::fvec& residual) const;
};

/// The strips of one of `rows` equal parts of the grid.
std::vector<std::size_t> strip_places(const Layout& layout, std::size_t row, std::size_t rows);

/// `control` holds the planes of each time.
void fill_tables(const Layout& layout, const Terms& terms, std::span<const Stored<float>> control,
                 std::span<const Lesson> lessons, std::span<Table> tables, std::size_t threads);

/// Gives the tables other changes, of the same members.
void fill_changes(const Layout& layout, std::span<const Lesson> lessons, std::span<Table> tables);

} // namespace wingbeat::internal
