#include "wingbeat/problem/noise_floor.hpp"

namespace wingbeat::internal {
namespace {

constexpr arma::uword sketch_rows = 4096;
constexpr arma::uword most_sketches = 32;
constexpr arma::uword least_sketches = 5;
constexpr double least_significance = 9; ///< About six standard errors.
constexpr double least_squared_share = 0.004;

} // namespace

void NoiseFloor::see(const arma::mat& responses) {
    const arma::uword stride = (responses.n_rows / sketch_rows) | 1U; // Odd, unlike most grids.
    for (arma::uword column = 0; column < responses.n_cols && sketches_.n_cols < most_sketches;
         ++column) {
        sketches_.resize(responses.n_rows / stride, sketches_.n_cols + 1);
        for (arma::uword row = 0; row < sketches_.n_rows; ++row) {
            sketches_.at(row, sketches_.n_cols - 1) = responses.at(row * stride, column);
        }
    }
}

bool NoiseFloor::suspected(const Space& space) const {
    if (height || sketches_.n_cols < least_sketches) {
        return false;
    }
    const double typical =
        arma::median(Space(sketches_.n_rows, space.ranks).column_norms(sketches_));
    if (typical == 0) {
        return false;
    }
    const arma::mat scaled = sketches_ / typical;
    arma::mat products = scaled.t() * scaled;
    space.sum(products);
    // Successive responses overlap in a linear model too: Arnoldi makes one from the other.
    const arma::vec distant = products(arma::trimatu_ind(arma::size(products), 2));
    if (!distant.is_finite()) {
        return false;
    }
    const double middle = arma::median(distant);
    const double scatter = arma::median(arma::abs(distant - middle));
    return middle > least_squared_share &&
           middle * std::sqrt(static_cast<double>(distant.n_elem)) > least_significance * scatter;
}

} // namespace wingbeat::internal
