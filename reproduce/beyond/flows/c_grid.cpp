#include "beyond/flows/c_grid.hpp"

namespace wingbeat::reproduce {

arma::sp_mat diagonal(const arma::vec& values) {
    arma::sp_mat matrix(values.n_elem, values.n_elem);
    matrix.diag() = values;
    return matrix;
}

arma::sp_mat one_back(std::size_t length) {
    arma::sp_mat back(length, length);
    back.diag(-1).ones();
    return back;
}

arma::sp_mat placed(const arma::sp_mat& block, std::size_t row, std::size_t column,
                    std::size_t rows, std::size_t columns) {
    arma::sp_mat place(rows, columns);
    place(row, column) = 1;
    return arma::kron(place, block);
}

Lid::Lid(const arma::sp_mat& push, const arma::vec& weights, const arma::vec& sea) {
    const arma::sp_mat convergence = push.t() * diagonal(weights);
    // The pressure is 0 on land and on average.
    const arma::mat poisson = arma::mat(convergence * push + diagonal(1 - sea)) +
                              sea * sea.t() / static_cast<double>(sea.n_elem);
    pressure = Linear(arma::mat(arma::inv_sympd(poisson))) * Linear(convergence);
    const Linear removed = Linear(push) * pressure;
    constrain =
        Linear([removed](const arma::vec& u) { return arma::vec(u - removed.apply(u)); },
               [removed](const arma::vec& u) { return arma::vec(u - removed.transposed(u)); }) *
        Linear(diagonal(arma::sign(weights)));
}

} // namespace wingbeat::reproduce
