#include "wingbeat/linalg/fourier.hpp"

#include <bit>

namespace wingbeat::internal {

arma::cx_fmat fourier_transform(const arma::cx_fmat& columns) {
    const std::size_t n = columns.n_rows;
    std::size_t rough = n;
    for (std::size_t factor = 2; factor < 64; ++factor) {
        while (rough % factor == 0) {
            rough /= factor;
        }
    }
    if (rough == 1) {
        return arma::fft(columns);
    }
    // Armadillo takes n p operations for a prime factor p. Bluestein's chirp turns the transform
    // into a convolution, which may be padded: j k = (j^2 + k^2 - (k - j)^2) / 2.
    const std::size_t padded = std::bit_ceil(2 * n);
    arma::cx_fvec chirp(n);
    arma::cx_fvec kernel(padded);
    for (std::size_t j = 0; j < n; ++j) {
        const double angle =
            arma::datum::pi * static_cast<double>(j * j % (2 * n)) / static_cast<double>(n);
        chirp[j] = std::polar(1.0, -angle);
        kernel[j] = kernel[(padded - j) % padded] = std::conj(chirp[j]);
    }
    arma::cx_fmat spectrum = arma::fft(columns.each_col() % chirp, padded);
    spectrum.each_col() %= arma::fft(kernel);
    return arma::ifft(spectrum).eval().head_rows(n).each_col() % chirp;
}

} // namespace wingbeat::internal
