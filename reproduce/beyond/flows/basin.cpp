// Two layers under a rigid lid, in a square basin with an island, on a C grid of spacing 1:
//
//     u' = -u . grad u - f k x u - grad p + friction laplace u + wind,    less g grad h below,
//     h' = -U . grad h - lower div u_below,        div U = 0,
//
// where U is the mean flow over the depth. The state is u and v above, u and v below, and h.
#include "beyond/flows/flow.hpp"

namespace wingbeat::reproduce {
namespace {

constexpr std::size_t side = 28;
constexpr std::size_t cells = side * side;
constexpr double upper = 0.3; ///< Shares of the depth.
constexpr double lower = 1 - upper;
constexpr double gravity = 0.6 / (upper * lower); ///< Waves cross 1.5 cells in a leg.
constexpr double friction = 0.012;

arma::sp_mat diagonal(const arma::vec& values) {
    arma::sp_mat matrix(values.n_elem, values.n_elem);
    matrix.diag() = values;
    return matrix;
}

/// A matrix of `rows` x `columns` fields, which holds `block` at one place.
arma::sp_mat placed(const arma::sp_mat& block, std::size_t row, std::size_t column,
                    std::size_t rows = 5, std::size_t columns = 5) {
    arma::sp_mat place(rows, columns);
    place(row, column) = 1;
    return arma::kron(place, block);
}

} // namespace

Flow rigid_lid_basin() {
    const arma::sp_mat same = arma::speye(cells, cells);
    arma::sp_mat back(side, side);
    back.diag(-1).ones();
    // Per direction, the value one cell back. A velocity lies on that face of its cell.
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
        linear += placed(-gravity * gradient, 2 + along, 4) +
                  placed(lower * gradient.t(), 4, 2 + along) +
                  placed(-friction * gradient.t() * gradient, 4, 4);
        speeds += placed(upper * centred, 8 + along, along, 10) +
                  placed(lower * centred, 8 + along, 2 + along, 10);
        slopes += placed(centred * gradient, 8 + along, 4, 10);
        sums += placed(-same, 4, 8 + along, 5, 10);
        for (std::size_t field = 0; field < 4; ++field) {
            const std::size_t carrier = field / 2 * 2 + along;
            linear += placed(friction * (shift + shift.t() - 2 * same), field, field);
            speeds += placed(field == carrier ? same : (same + behind.at(field % 2)) / 2 * centred,
                             2 * field + along, carrier, 10);
            slopes += placed((shift.t() - shift) / 2, 2 * field + along, field, 10);
            sums += placed(-same, field, 2 * field + along, 5, 10);
        }
        linear += placed(turning, 2 * along, 2 * along + 1) -
                  placed(turning.t(), 2 * along + 1, 2 * along);
        pressure += placed(gradient, along, 0, 5, 1) + placed(gradient, 2 + along, 0, 5, 1);
    }

    // The lid's pressure takes the divergence out of the mean flow. It is 0 on land and on average.
    const arma::vec weights =
        wet % arma::repelem(arma::vec{upper, upper, lower, lower, gravity}, cells, 1);
    const arma::sp_mat convergence = pressure.t() * diagonal(weights);
    const Linear removed =
        Linear(pressure) *
        Linear(arma::mat(arma::inv_sympd(arma::mat(convergence * pressure + diagonal(1 - sea)) +
                                         sea * sea.t() / cells))) *
        Linear(convergence);
    const Linear lid =
        Linear([removed](const arma::vec& u) { return arma::vec(u - removed.apply(u)); },
               [removed](const arma::vec& u) { return arma::vec(u - removed.transposed(u)); }) *
        Linear(diagonal(wet));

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
