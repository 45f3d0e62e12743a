// A tracer that drifts round two unequal cells, and grows in one patch and decays in another:
// c' = -u . grad c + diffusivity laplace c + growth c - c^2, in linear finite elements.
#include "beyond/flows/flow.hpp"

namespace wingbeat::reproduce {

Flow tracer_on_a_mesh() {
    constexpr std::size_t side = 40;
    constexpr std::size_t nodes = side * side;
    constexpr double diffusivity = 1e-3;
    // A lattice that is shaken, squeezed towards two sides, and numbered at random.
    const arma::uvec number = arma::sort_index(random_vectors(nodes, 1, 1));
    const arma::mat shake = 0.6 * (random_vectors(nodes, 2, 2, Distribution::uniform) - 0.5);
    arma::mat positions(nodes, 2);
    for (std::size_t node = 0; node < nodes; ++node) {
        for (const auto& [axis, index] : {std::pair(0, node % side), std::pair(1, node / side)}) {
            const bool inner = index > 0 && index + 1 < side;
            const double even =
                (static_cast<double>(index) + (inner ? shake(node, axis) : 0)) / (side - 1);
            positions(number[node], axis) = even * (0.75 + 0.25 * even);
        }
    }
    const arma::vec x = arma::datum::pi * positions.col(0);
    const arma::vec y = arma::datum::pi * positions.col(1);
    const arma::vec stream = 0.06 * (arma::sin(x) + arma::sin(2 * x) / 1.5) % arma::sin(y);

    arma::sp_mat rates(nodes, nodes);
    arma::vec areas(nodes);
    const auto add_triangle = [&](const arma::uvec3& corners) {
        const arma::mat33 plane = arma::join_rows(arma::ones(3), positions.rows(corners));
        const double area = std::abs(arma::det(plane)) / 2;
        const arma::mat slopes = arma::inv(plane).eval().tail_rows(2);
        const arma::vec2 across = slopes * stream(corners);
        const arma::rowvec carried = across[1] * slopes.row(0) - across[0] * slopes.row(1);
        const arma::mat33 part =
            area * (arma::repmat(carried, 3, 1) / 3 - diffusivity * slopes.t() * slopes);
        for (std::size_t entry = 0; entry < part.n_elem; ++entry) {
            rates(corners[entry % 3], corners[entry / 3]) += part[entry];
        }
        areas(corners) += area / 3;
    };
    for (std::size_t node = 0; node + side < nodes; ++node) {
        if (node % side + 1 < side) {
            const arma::uvec square =
                arma::shift(number(arma::uvec{node, node + 1, node + side + 1, node + side}).eval(),
                            shake(node, 0) > 0 ? 1 : 0);
            add_triangle(square.head(3));
            add_triangle({square[0], square[2], square[3]});
        }
    }
    arma::sp_mat per_area(nodes, nodes);
    per_area.diag() = 1 / areas;
    rates = per_area * rates;
    const auto patch = [&](double at) {
        return arma::exp(-(arma::square(x - 1) + arma::square(y - at)) / 0.4).eval();
    };
    rates.diag() += 2 * (patch(2.5) - patch(0.7));
    return {.records = 20,
            .linear = Linear(rates),
            .gather = Linear(arma::sp_mat(-arma::speye(nodes, nodes))),
            .forcing = arma::zeros(nodes),
            .step = 0.05,
            .steps_per_record = 4,
            .first_state = 0.01 * (1.5 + arma::cos(2 * x + y)),
            .spin_up = 1,
            .weights = areas,
            .grid = {{{.length = nodes, .positions = positions}}}};
}

} // namespace wingbeat::reproduce
