// The barotropic vorticity equation on a rotating unit sphere, in spherical harmonics:
// w' = -u . grad (w + 2 rotation sin(latitude)), with a hyperviscosity. Time is in days.
#include "beyond/flows/flow.hpp"

namespace wingbeat::reproduce {

Flow vorticity_on_a_sphere() {
    constexpr unsigned truncation = 13;
    constexpr std::size_t rows = 24;
    constexpr std::size_t points = 48;
    constexpr double rotation = 6.3;
    const double spacing = arma::datum::pi / rows;
    const arma::vec colatitudes = spacing * (arma::regspace(0, rows - 1) + 0.5);
    const arma::vec longitudes = spacing * arma::regspace(0, points - 1);

    // One column per harmonic: its values, and its slopes to the east and to the south.
    arma::mat values;
    arma::mat east;
    arma::mat south;
    std::vector<double> squares;
    for (unsigned degree = 1; degree <= truncation; ++degree) {
        for (unsigned index = 1; index <= 2 * degree + 1; ++index) {
            const unsigned order = index / 2;
            const auto legendre = [&](double shift) {
                return arma::vec(arma::vec(colatitudes).transform([&](double angle) {
                    return std::sph_legendre(degree, order, angle + shift);
                }));
            };
            const arma::vec phases =
                order * longitudes + (index % 2 == 1 ? 0 : arma::datum::pi / 2);
            values.insert_cols(values.n_cols, arma::kron(legendre(0), arma::cos(phases)));
            east.insert_cols(east.n_cols, arma::kron(legendre(0) / arma::sin(colatitudes),
                                                     -1.0 * order * arma::sin(phases)));
            south.insert_cols(south.n_cols, arma::kron((legendre(1e-5) - legendre(-1e-5)) / 2e-5,
                                                       arma::cos(phases)));
            squares.push_back(degree * (degree + 1));
        }
    }
    const arma::vec square(squares);
    const arma::vec areas = arma::repelem(arma::sin(colatitudes), points, 1);
    const arma::mat weighted = (values.each_col() % areas).t();
    const arma::mat analysis = arma::solve(weighted * values, weighted);
    const arma::mat u = south * arma::diagmat(-1 / square);
    const arma::mat v = east * arma::diagmat(-1 / square);
    const arma::sp_mat same = arma::speye(areas.n_elem, areas.n_elem);
    return {.records = 20,
            .into = Linear(analysis),
            .out = Linear(values),
            .linear = Linear(arma::mat(-2 * rotation * analysis * (v.each_col() % areas) -
                                       arma::diagmat(1e-5 * square % square))),
            .left = Linear(arma::mat(arma::join_cols(-u, v))),
            .right = Linear(arma::mat(arma::join_cols(east, south))),
            .gather = Linear(analysis) * Linear(arma::sp_mat(arma::join_rows(same, same))),
            .forcing = arma::zeros(square.n_elem),
            .step = 0.2,
            .steps_per_record = 1,
            .first_state = values * random_vectors(square.n_elem, 1, 1) * 0.6,
            .spin_up = 2,
            .weights = areas,
            .grid = {{{rows, false}, {points, true}}}};
}

} // namespace wingbeat::reproduce
