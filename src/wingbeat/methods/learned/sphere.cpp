#include "wingbeat/methods/learned/sphere.hpp"

namespace wingbeat::internal {

SphericalPotential::SphericalPotential(const Planes& planes)
    : waves_(planes, true), inverse_pivots_(waves_.axis(2).size(), planes.rows()) {
    const auto rows = static_cast<float>(planes.rows());
    const float spacing = arma::fdatum::pi / rows;
    faces_ = arma::sin(spacing * arma::regspace<arma::fvec>(0, rows));
    widths_ = arma::sin(spacing * (arma::regspace<arma::frowvec>(0, rows - 1) + 0.5F));
    const float screening = 0.1F * spacing * spacing; // Makes the global mean solvable.
    for (std::size_t wave = 0; wave < inverse_pivots_.n_rows; ++wave) {
        const float zonal = spacing * static_cast<float>(wave % waves_.axis(2).waves);
        for (std::size_t row = 0; row < planes.rows(); ++row) {
            const float diagonal = faces_[row] + faces_[row + 1] + zonal * zonal / widths_[row] +
                                   screening * widths_[row];
            inverse_pivots_.at(wave, row) =
                1 / (diagonal -
                     (row > 0 ? faces_[row] * faces_[row] * inverse_pivots_.at(wave, row - 1) : 0));
        }
    }
}

void SphericalPotential::solve(const float* plane, float* potential, bool transposed) const {
    arma::fvec all = waves_.forward(plane);
    arma::fmat rows(all.memptr(), inverse_pivots_.n_rows, inverse_pivots_.n_cols, false, true);
    if (!transposed) {
        rows.each_row() %= widths_;
    }
    for (arma::uword row = 1; row < rows.n_cols; ++row) {
        rows.col(row) += faces_[row] * inverse_pivots_.col(row - 1) % rows.col(row - 1);
    }
    for (arma::uword row = rows.n_cols; row-- > 0;) {
        if (row + 1 < rows.n_cols) {
            rows.col(row) += faces_[row + 1] * rows.col(row + 1);
        }
        rows.col(row) %= inverse_pivots_.col(row);
    }
    if (transposed) {
        rows.each_row() %= widths_;
    }
    waves_.back(std::move(all), potential);
}

} // namespace wingbeat::internal
