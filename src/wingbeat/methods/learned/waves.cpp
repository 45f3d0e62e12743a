#include "wingbeat/methods/learned/waves.hpp"

#include "wingbeat/linalg/fourier.hpp"

namespace wingbeat::internal {
namespace {

constexpr std::size_t longest_matrix = 1024;

arma::vec wavenumbers(const Planes::Axis& axis) {
    const auto length = static_cast<double>(axis.length);
    const arma::vec waves = arma::regspace(0, length - 1);
    return axis.periodic
               ? arma::vec(2 * arma::datum::pi / length * arma::min(waves, length - waves))
               : arma::vec(arma::datum::pi / (length + 1) * (waves + 1));
}

/// Unitary and symmetric.
arma::cx_fmat waves_of(const Planes::Axis& axis) {
    const auto length = static_cast<double>(axis.length);
    const arma::vec points = arma::regspace(0, length - 1);
    const arma::mat angles = axis.periodic
                                 ? arma::mat(-2 * arma::datum::pi / length * points * points.t())
                                 : arma::mat((points + 1) * wavenumbers(axis).t());
    return arma::conv_to<arma::cx_fmat>::from(
        axis.periodic ? arma::cx_mat(arma::cos(angles), arma::sin(angles)) / std::sqrt(length)
                      : arma::cx_mat(arma::sin(angles), 0 * angles) / std::sqrt((length + 1) / 2));
}

/// The same memory, with real and imaginary parts in turns down each column.
arma::fmat as_real(arma::cx_fmat& values) {
    return {reinterpret_cast<float*>(values.memptr()), 2 * values.n_rows, values.n_cols, false,
            true};
}

/// Armadillo would multiply a complex matrix by a real diagonal one as if that were dense.
void scale_rows(arma::cx_fmat& values, const arma::fvec& factors) {
    as_real(values).each_col() %= arma::repelem(factors, 2, 1);
}

} // namespace

Waves::Waves(const std::array<Planes::Axis, 3>& axes) : length_(axes[2].length) {
    if (std::max({axes[0].length, axes[1].length, axes[2].periodic ? 0 : length_}) >
        longest_matrix) {
        return;
    }
    scales_.ones(axes[2].periodic ? length_ / 2 + 1 : length_);
    for (std::size_t wave = 1; axes[2].periodic && 2 * wave < length_; ++wave) {
        scales_[wave] = std::sqrt(2.0F); // It stands for its conjugate too.
    }
    if (length_ <=
        (axes[2].periodic && axes[0].length == 1 ? longest_matrix / 4 : longest_matrix)) {
        arma::cx_fmat half = waves_of(axes[2]).head_rows(scales_.n_elem);
        scale_rows(half, scales_);
        along_.set_size(2 * half.n_rows, length_);
        std::ranges::copy(as_real(half), along_.begin());
    }
    across_ = {waves_of(axes[0]), waves_of(axes[1])};
    const arma::vec outer = arma::repelem(arma::square(wavenumbers(axes[0])), axes[1].length, 1) +
                            arma::repmat(arma::square(wavenumbers(axes[1])), axes[0].length, 1);
    squares_ = arma::conv_to<arma::fmat>::from(
        arma::repmat(arma::square(wavenumbers(axes[2]).head(scales_.n_elem)), 1, outer.n_elem) +
        arma::repmat(outer.t(), scales_.n_elem, 1));
}

void Waves::across_lines(arma::cx_fmat& amplitudes, bool keep_rows, bool back) const {
    for (std::size_t axis = keep_rows ? 1 : 0; axis < 2; ++axis) {
        const arma::cx_fmat& waves = across_.at(axis);
        const std::size_t run = amplitudes.n_rows * (axis == 0 ? across_[1].n_rows : 1);
        for (std::size_t first = 0; waves.n_rows > 1 && first < amplitudes.n_elem;
             first += run * waves.n_rows) {
            arma::cx_fmat slab(&amplitudes[first], run, waves.n_rows, false, true);
            slab = back ? arma::cx_fmat(slab * waves.t()) : arma::cx_fmat(slab * waves);
        }
    }
}

arma::cx_fmat Waves::forward(const arma::fmat& points, bool keep_rows) const {
    arma::cx_fmat amplitudes(scales_.n_elem, points.n_cols, arma::fill::none);
    if (along_.is_empty()) {
        amplitudes =
            fourier_transform(arma::conv_to<arma::cx_fmat>::from(points)).head_rows(scales_.n_elem);
        scale_rows(amplitudes, scales_ / std::sqrt(static_cast<float>(length_)));
    } else {
        as_real(amplitudes) = along_ * points;
    }
    across_lines(amplitudes, keep_rows, false);
    return amplitudes;
}

arma::fmat Waves::back(arma::cx_fmat amplitudes, bool keep_rows) const {
    across_lines(amplitudes, keep_rows, true);
    if (!along_.is_empty()) {
        return along_.t() * as_real(amplitudes);
    }
    scale_rows(amplitudes, scales_ / std::sqrt(static_cast<float>(length_)));
    return arma::real(
        fourier_transform(arma::resize(arma::conj(amplitudes), length_, amplitudes.n_cols)));
}

/// Each zonal wave has a tridiagonal system over the rows.
arma::fmat Waves::spherical_potential(const arma::fmat& points, bool transposed) const {
    const std::size_t rows = points.n_cols;
    const float spacing = arma::fdatum::pi / static_cast<float>(rows);
    const arma::fvec edges = spacing * arma::regspace<arma::fvec>(0, static_cast<float>(rows));
    const arma::fvec faces = arma::sin(edges);
    const arma::frowvec widths = arma::sin(edges.head(rows).t() + spacing / 2);
    const arma::fvec zonal =
        arma::repelem(arma::square(spacing * arma::regspace<arma::fvec>(
                                                 0, static_cast<float>(scales_.n_elem - 1))),
                      2, 1);
    const float screening = 0.1F * spacing * spacing; // Makes the global mean solvable.

    arma::cx_fmat amplitudes = forward(transposed ? points : points.each_row() % widths, true);
    arma::fmat values = as_real(amplitudes);
    arma::fmat pivots = zonal * (1 / widths);
    pivots.each_row() += (faces.head(rows) + faces.tail(rows)).t() + screening * widths;
    for (std::size_t row = 1; row < rows; ++row) {
        pivots.col(row) -= faces[row] * faces[row] / pivots.col(row - 1);
        values.col(row) += faces[row] * values.col(row - 1) / pivots.col(row - 1);
    }
    values.tail_cols(1) /= pivots.tail_cols(1);
    for (std::size_t row = rows - 1; row-- > 0;) {
        values.col(row) =
            (values.col(row) + faces[row + 1] * values.col(row + 1)) / pivots.col(row);
    }
    const arma::fmat potential = back(amplitudes, true);
    return transposed ? potential.each_row() % widths : potential;
}

} // namespace wingbeat::internal
