// The hydrostatic equations of an ocean under a rigid lid, in flux form on a C grid with levels:
//
//     u' = -div(v u) - f k x u - grad p + viscosity laplace u + wind,      dp/dz = g alpha T,
//     T' = -div(v T) + diffusivity laplace T,                              div v = 0.
//
// The state is u, v, T and the surface's height, in SI units. As under an implicit free surface,
// the height follows from the flow. With 40 records in ten days, inner waves cross three cells in a
// leg.
#include "beyond/flows/c_grid.hpp"

namespace wingbeat::reproduce {

Flow ocean_with_levels(std::size_t days) {
    constexpr std::size_t width = 34;
    constexpr double spacing = 25e3;
    constexpr double gravity = 9.81;
    constexpr double buoyancy = gravity * 2e-4; // Per kelvin.
    constexpr std::array mixing{400.0, 400.0, 100.0};
    const arma::vec depths{400, 600, 1000, 1500};
    const arma::vec temperatures{16, 10, 6, 4};
    const std::size_t levels = depths.n_elem;
    constexpr std::size_t columns = width * width;
    const auto on_each_level = [&](const arma::sp_mat& matrix) {
        return arma::sp_mat(arma::kron(arma::speye(levels, levels), matrix));
    };
    const auto in_each_column = [&](const arma::mat& matrix) {
        return arma::sp_mat(arma::kron(arma::sp_mat(matrix), arma::speye(columns, columns)));
    };
    const arma::sp_mat same = on_each_level(arma::speye(columns, columns));
    const std::array<arma::sp_mat, 3> behind{
        on_each_level(arma::kron(arma::speye(width, width), one_back(width))),
        on_each_level(arma::kron(one_back(width), arma::speye(width, width))),
        in_each_column(arma::mat(one_back(levels)))};
    const auto mean = [&](std::size_t axis) { return arma::sp_mat((same + behind.at(axis)) / 2); };

    arma::mat coast(width, width);
    coast.submat(1, 1, width - 2, width - 2).ones();
    coast.submat(20, 12, 23, 15).zeros();
    const arma::vec sea = arma::repmat(arma::vectorise(coast), levels, 1);
    const arma::vec y =
        arma::repmat(arma::repelem(arma::regspace(0.5, width), width, 1), levels, 1);
    const arma::vec thickness = arma::repelem(depths, columns, 1);
    const std::array<arma::vec, 3> wet{sea % (behind[0] * sea), sea % (behind[1] * sea), sea};
    const auto gradient = [&](std::size_t axis) {
        return arma::sp_mat(diagonal(wet.at(axis)) * (same - behind.at(axis)) / spacing);
    };

    // Sums down to the middle of a level, and from its top to the bottom.
    const arma::mat above = arma::trimatl(arma::repmat(depths.t(), levels, 1));
    const arma::sp_mat weight = in_each_column(above - arma::diagmat(depths) / 2);
    const arma::sp_mat below = in_each_column(arma::trimatu(arma::repmat(depths.t(), levels, 1)));
    const arma::sp_mat turning = diagonal(8e-5 + 2e-11 * spacing * y) * mean(0) * mean(1).t();
    const std::array<arma::sp_mat, 3> velocity{
        placed(same, 0, 0, 1, 3), placed(same, 0, 1, 1, 3),
        -below * (placed(gradient(0).t(), 0, 0, 1, 3) + placed(gradient(1).t(), 0, 1, 1, 3))};

    arma::sp_mat linear = placed(turning, 0, 1, 3, 3) - placed(turning.t(), 1, 0, 3, 3);
    arma::sp_mat carriers(9 * same.n_rows, 3 * same.n_rows);
    arma::sp_mat carried(arma::size(carriers));
    arma::sp_mat convergence(carriers.n_cols, carriers.n_rows);
    arma::sp_mat pressure(3 * same.n_rows, columns);
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const arma::sp_mat inflow =
            diagonal(axis < 2 ? 0 * sea + 1 / spacing : arma::vec(1 / thickness)) *
            (same - behind.at(axis).t());
        for (std::size_t field = 0; field < 3; ++field) {
            const std::size_t flux = 3 * axis + field;
            carriers += placed((field < 2 ? mean(field) : same) * velocity.at(axis), flux, 0, 9, 1);
            carried += placed(mean(axis), flux, field, 9, 3);
            convergence += placed(inflow, field, flux, 3, 9);
            if (axis < 2) {
                const arma::sp_mat slope =
                    field < 2 ? arma::sp_mat((same - behind.at(axis)) / spacing) : gradient(axis);
                linear -= placed(mixing.at(field) * slope.t() * slope, field, field, 3, 3);
            }
        }
        if (axis < 2) {
            linear += placed(buoyancy * gradient(axis) * weight, axis, 2, 3, 3);
            pressure +=
                placed(gradient(axis) * arma::repmat(arma::speye(columns, columns), levels, 1),
                       axis, 0, 3, 1);
        }
    }

    // The energy. Its potential part is buoyancy^2 / N^2 times the square of T.
    const arma::vec lapse =
        -arma::diff(temperatures) / (depths.head(levels - 1) + depths.tail(levels - 1)) * 2;
    const arma::vec around =
        (arma::join_cols(lapse.head(1), lapse) + arma::join_cols(lapse, lapse.tail(1))) / 2;
    const arma::vec weights =
        arma::join_cols(wet[0] % thickness, wet[1] % thickness,
                        sea % thickness * buoyancy / arma::repelem(around, columns, 1));
    const Lid lid(spacing * pressure, weights, arma::vectorise(coast));
    const Linear height = lid.pressure * Linear(arma::sp_mat(spacing / gravity * linear));
    const Linear with_height(
        [height](const arma::vec& x) { return arma::vec(arma::join_cols(x, height.apply(x))); },
        [height](const arma::vec& all) {
            return arma::vec(all.head(all.n_elem - columns) + height.transposed(all.tail(columns)));
        });

    arma::vec wind(3 * same.n_rows);
    wind.head(columns) =
        -2e-4 / depths[0] * arma::cos(2 * arma::datum::pi * (y.head(columns) - 1) / (width - 2));
    arma::vec first(3 * same.n_rows);
    first.tail(same.n_rows) = sea % arma::repelem(temperatures, columns, 1);
    return {.records = 40,
            .into = lid.constrain *
                    Linear(arma::sp_mat(arma::speye(weights.n_elem, weights.n_elem + columns))),
            .out = with_height,
            .linear = Linear(linear),
            .left = Linear(carriers),
            .right = Linear(carried),
            .gather = Linear(convergence),
            .constrain = lid.constrain,
            .forcing = wind,
            .step = 5400,
            .steps_per_record = days * 2 / 5,
            .first_state = with_height.apply(first),
            .spin_up = 200 / days,
            .weights = arma::join_cols(weights, gravity * arma::vectorise(coast)),
            .grid = {{{levels, false}, {width, false}, {width, false}},
                     {{{0, 1, 2}}, {{0, 1, 2}}, {{0, 1, 2}}, {{1, 2}}}}};
}

} // namespace wingbeat::reproduce
