// Two layers under a rigid lid, in a square basin with an island, on a C grid of spacing 1:
//
//     u' = -u . grad u - f k x u - grad p + friction laplace u + wind,    less g grad h below,
//     h' = -U . grad h - lower div u_below,        div U = 0,
//
// where U is the mean flow over the depth. The state is u and v above, u and v below, and h.
#include "beyond/flows/c_grid.hpp"

namespace wingbeat::reproduce {
namespace {

constexpr std::size_t side = 28;
constexpr std::size_t cells = side * side;
constexpr double upper = 0.3; ///< Shares of the depth.
constexpr double lower = 1 - upper;
constexpr double gravity = 0.6 / (upper * lower); ///< Waves cross 1.5 cells in a leg.
constexpr double friction = 0.012;

/// For a state of five fields.
arma::sp_mat block(const arma::sp_mat& part, std::size_t row, std::size_t column,
                   std::size_t rows = 5, std::size_t columns = 5) {
    return placed(part, row, column, rows, columns);
}

} // namespace

Flow rigid_lid_basin() {
    const arma::sp_mat same = arma::speye(cells, cells);
    const arma::sp_mat back = one_back(side);
    const std::array<arma::sp_mat, 2> behind{arma::kron(arma::speye(side, side), back),
                                             arma::kron(back, arma::speye(side, side))};
    const arma::vec x = arma::repmat(arma::linspace(0, 1, side), side, 1);
    const arma::vec y = arma::repelem(arma::linspace(0, 1, side), side, 1);
    const arma::vec sea =
        arma::conv_to<arma::vec>::from(arma::square(x - 0.6) + arma::square(y - 0.4) > 0.012);
    const std::array<arma::vec, 2> open{sea % (behind[0] * sea), sea % (behind[1] * sea)};
    const arma::vec wet =
        arma::join_cols(arma::repmat(arma::join_cols(open[0], open[1]), 2, 1), sea);
    const arma::sp_mat turning =
        diagonal(0.25 + 0.15 * y) * (same + behind[0]) * (same + behind[1].t()) / 4;

    arma::sp_mat linear(5 * cells, 5 * cells);
    arma::sp_mat speeds(10 * cells, 5 * cells);
    arma::sp_mat slopes(10 * cells, 5 * cells);
    arma::sp_mat sums(5 * cells, 10 * cells);
    arma::sp_mat pressure(5 * cells, cells);
    for (std::size_t along = 0; along < 2; ++along) {
        const arma::sp_mat& shift = behind.at(along);
        const arma::sp_mat gradient = diagonal(open.at(along)) * (same - shift);
        const arma::sp_mat centred = (same + shift.t()) / 2;
        linear += block(-gravity * gradient, 2 + along, 4) +
                  block(lower * gradient.t(), 4, 2 + along) +
                  block(-friction * gradient.t() * gradient, 4, 4);
        speeds += block(upper * centred, 8 + along, along, 10) +
                  block(lower * centred, 8 + along, 2 + along, 10);
        slopes += block(centred * gradient, 8 + along, 4, 10);
        sums += block(-same, 4, 8 + along, 5, 10);
        for (std::size_t field = 0; field < 4; ++field) {
            const std::size_t carrier = field / 2 * 2 + along;
            linear += block(friction * (shift + shift.t() - 2 * same), field, field);
            speeds += block(field == carrier ? same : (same + behind.at(field % 2)) / 2 * centred,
                            2 * field + along, carrier, 10);
            slopes += block((shift.t() - shift) / 2, 2 * field + along, field, 10);
            sums += block(-same, field, 2 * field + along, 5, 10);
        }
        linear +=
            block(turning, 2 * along, 2 * along + 1) - block(turning.t(), 2 * along + 1, 2 * along);
        pressure += block(gradient, along, 0, 5, 1) + block(gradient, 2 + along, 0, 5, 1);
    }

    const arma::vec weights =
        wet % arma::repelem(arma::vec{upper, upper, lower, lower, gravity}, cells, 1);
    const Linear lid = Lid(pressure, weights, sea).constrain;

    arma::vec wind(5 * cells);
    wind.head(cells) = -0.004 * arma::cos(2 * arma::datum::pi * y);
    return {.records = 24,
            .into = lid,
            .linear = Linear(linear),
            .left = Linear(speeds),
            .right = Linear(slopes),
            .gather = Linear(sums),
            .constrain = lid,
            .forcing = wind,
            .step = 1,
            .steps_per_record = 2,
            .first_state = 0.05 * random_vectors(5 * cells, 1, 1),
            .spin_up = 10,
            .weights = weights,
            .grid = {{{side, false}, {side, false}}, std::vector(5, Grid::Field{{0, 1}})}};
}

} // namespace wingbeat::reproduce
